//! Puts the values of the surrounding Rust code into a macro's table.

use super::argument::{Argument, RustRange};
use super::infinity::{infinities, settle_comparisons};
use super::{
    Builder, Constraint, Fault, Graph, MAX_VARIABLES, Model, Node, NodeId, Table, Variable,
    settle_ends,
};
use crate::error::Error;
use crate::number::check_floats;
use crate::number::narrow;

impl Table {
    /// The model with each parameter replaced: a number by its exact value, and an interval by
    /// one more variable. Everything is folded again, as if the numbers had been literals.
    ///
    /// # Errors
    ///
    /// For NaN, a reversed range, an infinity in arithmetic, a passed limit, and a thread that
    /// flushes subnormals, on which a tiny value would be read as zero.
    pub fn bind(&self, arguments: &[Argument]) -> Result<Model, Error> {
        check_floats()?;
        let mut model = self.load();
        if arguments.is_empty() {
            return Ok(model);
        }
        if arguments.iter().any(|argument| argument.non_finite().is_some()) {
            settle_comparisons(&mut model, arguments)?;
        }
        let (from, names) = (&model.graph, self.parameters);
        let mut binder = Binder {
            from,
            arguments,
            names,
            infinities: infinities(from, arguments),
            builder: Builder::new(),
        };
        let mut variables = Vec::with_capacity(model.variables.len());
        for (index, variable) in (0..).zip(&model.variables) {
            binder.builder.var(index);
            variables.push(binder.variable(variable)?);
        }
        let values = (0..arguments.len()).map(|index| binder.value(index, &mut variables));
        let values = values.collect::<Result<Vec<_>, _>>()?;
        if variables.len() > MAX_VARIABLES {
            return Err(Model::too_many_variables());
        }
        let constraints = model.constraints.iter();
        let roots: Vec<_> = constraints.clone().map(|c| c.value).chain(model.outputs).collect();
        let mut roots = binder.import(&roots, |_, index| values[index]).map_err(|index| {
            let name = names[index];
            Error::new(format!("`{name}` is infinite, so it can only be compared, or end a range"))
        })?;
        let outputs = roots.split_off(constraints.len());
        let constraints = constraints.zip(roots).map(|(&c, value)| Constraint { value, ..c });
        let graph = binder.builder.finish()?;
        Ok(Model { graph, variables, constraints: constraints.collect(), outputs })
    }
}

struct Binder<'a> {
    from: &'a Graph,
    arguments: &'a [Argument],
    names: &'static [&'static str],
    infinities: Vec<f64>,
    builder: Builder,
}

impl Binder<'_> {
    /// Copies `roots`, or gives the first parameter that `value` has no node for.
    fn import(
        &mut self,
        roots: &[NodeId],
        value: impl Fn(&mut Builder, usize) -> Option<NodeId>,
    ) -> Result<Vec<NodeId>, usize> {
        let mut refused = None;
        let roots = self.builder.import(self.from, roots, |builder, id| {
            let Node::Param(index) = self.from.node(id) else { return None };
            let node = value(builder, index as usize);
            refused = refused.or(node.is_none().then_some(index as usize));
            node
        });
        refused.map_or(Ok(roots), Err)
    }

    /// What a parameter becomes outside the ranges. An infinity becomes nothing.
    fn value(
        &mut self,
        index: usize,
        variables: &mut Vec<Variable>,
    ) -> Result<Option<NodeId>, Error> {
        let name = self.names[index];
        match self.arguments[index] {
            Argument::Float(value) if value.is_nan() => Err(Error::new(format!("`{name}` is NaN"))),
            Argument::Interval(range) if range.is_empty() => {
                Err(Error::new(format!("the interval `{name}` is empty")))
            }
            Argument::Interval(range) => {
                let [lo, hi] = RustRange::read(&range).map(|end| end.constant(&mut self.builder));
                variables.push(Variable::real(name.into(), lo, hi));
                Ok(Some(self.builder.var(narrow(variables.len() - 1))))
            }
            ref number => Ok(number.constant(&mut self.builder)),
        }
    }

    fn variable(&mut self, variable: &Variable) -> Result<Variable, Error> {
        let name = variable.name.clone();
        let refuse = |why: &str| Error::new(format!("the range of `{name}` {why}"));
        let lo = self.end(variable.lo, f64::NEG_INFINITY).map_err(|why| refuse(&why))?;
        let hi = self.end(variable.hi, f64::INFINITY).map_err(|why| refuse(&why))?;
        match settle_ends(&mut self.builder, (lo, hi), variable.whole) {
            Ok((lo, hi)) => Ok(Variable { name, lo, hi, whole: variable.whole }),
            Err(Fault::Reversed) => {
                let mut end =
                    |end: Option<_>| end.map_or(0.0, |end| self.builder.value(end).range.mid());
                Err(refuse(&format!("is reversed: it runs from {:?} to {:?}", end(lo), end(hi))))
            }
            Err(fault) => Err(refuse(fault.words())),
        }
    }

    fn end(&mut self, end: Option<NodeId>, unbounded: f64) -> Result<Option<NodeId>, String> {
        let Some(end) = end else { return Ok(None) };
        let infinity = self.infinities[end.0 as usize];
        if infinity == unbounded {
            return Ok(None);
        } else if infinity == -unbounded {
            let side = if unbounded < 0.0 { "lower" } else { "upper" };
            return Err(format!("is empty or reversed: its {side} end is {infinity}"));
        }
        let arguments = self.arguments;
        match self.import(&[end], |builder, index| arguments[index].constant(builder)) {
            Ok(ends) => Ok(Some(ends[0])),
            Err(index) => Err(match (self.names[index], &arguments[index]) {
                (name, Argument::Float(value)) => format!("is not valid: `{name}` holds {value}"),
                (name, _) => format!("needs numbers for its ends, but `{name}` is an interval"),
            }),
        }
    }
}
