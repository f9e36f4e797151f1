//! The ranges in an attribute: their values, and what they demand of a caller.

use super::infer::Ty;
use super::input::narrow_integers;
use super::state::Lowering;
use super::step::{Step, refuse};
use super::value::Value;
use crate::guard::contract::Contract;
use crate::guard::source::{Function, MODELLED, Primitive, Site, address};
use enclose_runtime::graph::NodeId;
use enclose_runtime::roundoff::{Floats, Names, names_in, range_end};
use proc_macro2::Span;

impl<'a> Lowering<'a, '_> {
    /// The values of type `ty` in the range of a contract's variable.
    pub(super) fn range(
        &mut self,
        (contract, site): (&'a Contract, Site<'a>),
        variable: usize,
        ty: Ty,
    ) -> Step<Floats> {
        let (model, span) = (&contract.input.model, contract.variables[variable].span);
        let primitive = self.types.assumed(ty);
        let is_unseen = !primitive.is_float() && self.types.is_unsure(ty);
        let (mut lo, mut hi, complete) =
            if is_unseen { Primitive::I64 } else { primitive }.limits();
        let declared = &model.variables[variable];
        for (end, upper) in [(declared.lo, false), (declared.hi, true)] {
            let mut value = if upper { f64::INFINITY } else { f64::NEG_INFINITY };
            if let Some(end) = end {
                let names = self.at(site, |this| this.constants_in(contract, end))?;
                let found = range_end(
                    &model.graph,
                    (end, upper),
                    &names,
                    &self.out.kernel.program,
                    primitive.format(),
                );
                value =
                    found.map_or_else(|| refuse(span, "an end of this range is undefined"), Ok)?;
            }
            // An integer of an unseen type is cut to 32 bits there, and rustc confirms that it
            // fits.
            if is_unseen && value.abs() > MODELLED {
                value = if value > 0.0 { narrow_integers().1 } else { narrow_integers().0 };
            }
            if !complete && (if upper { value > hi } else { value < lo && lo < 0.0 }) {
                let name = primitive.name();
                return refuse(
                    span,
                    format!("a guard models `{name}` only from {lo} to {hi}: narrow the range"),
                );
            }
            if upper { hi = hi.min(value) } else { lo = lo.max(value) }
        }
        let range = match primitive.is_float() {
            true => Floats::between(lo, hi),
            false => Floats::new(lo.ceil() + 0.0, hi.floor() + 0.0),
        };
        if range.lo > range.hi {
            let message = format!(
                "no `{}` lies in this range, whose ends are exact: widen it",
                primitive.name()
            );
            return refuse(span, message);
        }
        Ok(range)
    }

    fn constants_in(&mut self, contract: &'a Contract, end: NodeId) -> Step<Names> {
        let meaning = |node| {
            let name = contract.name_of(node);
            let id = match self.expression(&name.expression)? {
                Value::Number(id, _) if self.constant(id).is_some_and(f64::is_finite) => id,
                _ => {
                    let message = "the end of a range must be a finite constant that the guard \
                                   can see: write its value, or `inf`";
                    return refuse(name.span, message);
                }
            };
            Ok((node, id))
        };
        names_in(&contract.input.model.graph, end).into_iter().map(meaning).collect()
    }

    /// A guarded function asserts its ranges in a debug build, so its callers must keep to them.
    pub(super) fn demand_ranges(&mut self, function: Function<'a>, span: Span) -> Step<()> {
        let all = self.guards.own.iter().chain(&self.guards.nested);
        for guard in all.filter(|guard| guard.body == address(function.body)) {
            match &guard.contract {
                Ok(contract) if self.items.implies(&guard.switch) => {
                    self.demand_contract(function, contract, span)?;
                }
                Ok(_) if !self.out.switches.contains(&guard.switch) => {
                    self.out.switches.push(guard.switch.clone());
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn demand_contract(
        &mut self,
        function: Function<'a>,
        contract: &'a Contract,
        span: Span,
    ) -> Step<()> {
        for (variable, name) in contract.variables.iter().enumerate() {
            let leaves =
                if self.is_parameter(name) { self.leaves_named(name)? } else { Vec::new() };
            for (path, leaf) in leaves {
                if contract.range_of(&path) != Some(variable)
                    || matches!(leaf, Value::Bool(_) | Value::Variant(..))
                {
                    continue;
                }
                let (id, ty) = self.number(&leaf, span)?;
                let (range, format) =
                    (self.range((contract, function.site), variable, ty)?, self.format(ty));
                let [lo, hi] = [range.lo, range.hi].map(|end| self.program().constant(format, end));
                let what = format!(
                    "this passes `{}` a `{path}` outside its range",
                    function.signature.ident
                );
                for (a, b) in [(lo, id), (id, hi)] {
                    let within = self.program().at_most(format, a, b);
                    let beyond = self.program().not(within);
                    self.demand(beyond, None, span, &what);
                }
            }
        }
        Ok(())
    }
}
