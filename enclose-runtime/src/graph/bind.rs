//! Puts the values of the surrounding Rust code into a macro's table.

use super::{
    Builder, Constraint, Fault, Graph, MAX_VARIABLES, Model, Node, NodeId, Table, Variable,
    check_ends,
};
use crate::error::Error;
use crate::number::{Interval, Rational};
use num_bigint::BigInt;
use std::ops::{Range, RangeFrom, RangeFull, RangeInclusive, RangeTo, RangeToInclusive};

/// The value of one parameter.
#[derive(Clone, Debug)]
pub enum Argument {
    /// A float, which may be infinite or NaN.
    Float(f64),
    /// An integer.
    Exact(Rational),
    /// One more variable.
    Interval(Interval),
}

/// What a macro can read as a number.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be used as a number in a problem",
    label = "expected a float, an integer or an `Interval`"
)]
pub trait Scalar {
    /// The exact value.
    fn read(&self) -> Argument;
}

/// What a macro can read after `in`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be used as a range in a problem",
    label = "expected an `Interval` or a range such as `0.0..=1.0`"
)]
pub trait RustRange {
    /// The two ends. Both are included.
    fn read(&self) -> [Argument; 2];
}

macro_rules! scalars {
    ($($type:ty),* => |$value:ident| $read:expr) => {$(
        #[diagnostic::do_not_recommend]
        impl Scalar for $type {
            fn read(&self) -> Argument {
                let $value = *self;
                $read
            }
        }
    )*};
}

scalars!(f32 => |value| Argument::Float(value.into()));
scalars!(f64 => |value| Argument::Float(value));
scalars!(i8, i16, i32, u8, u16, u32 => |value| Argument::Exact(i64::from(value).into()));
scalars!(i64, i128, isize, u64, u128, usize => |value| Argument::Exact(BigInt::from(value).into()));
scalars!(Interval => |value| Argument::Interval(value));

macro_rules! ranges {
    ($([$($generics:tt)*] $type:ty => |$range:pat_param| $lo:expr, $hi:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> RustRange for $type {
            fn read(&self) -> [Argument; 2] {
                let $range = self;
                [$lo.read(), $hi.read()]
            }
        }
    )*};
}

ranges! {
    [] Interval => |range| range.lo(), range.hi();
    [T: Scalar] Range<T> => |range| range.start, range.end;
    [T: Scalar] RangeInclusive<T> => |range| range.start(), range.end();
    [T: Scalar] RangeFrom<T> => |range| range.start, f64::INFINITY;
    [T: Scalar] RangeTo<T> => |range| f64::NEG_INFINITY, range.end;
    [T: Scalar] RangeToInclusive<T> => |range| f64::NEG_INFINITY, range.end;
    [] RangeFull => |_| f64::NEG_INFINITY, f64::INFINITY;
}

macro_rules! references {
    ($($trait:ident for $type:ty => $value:ty;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: $trait + ?Sized> $trait for $type {
            fn read(&self) -> $value {
                T::read(self)
            }
        }
    )*};
}

references! {
    Scalar for &T => Argument;
    Scalar for &mut T => Argument;
    RustRange for &T => [Argument; 2];
    RustRange for &mut T => [Argument; 2];
}

impl Table {
    /// The model with each parameter replaced: a number by its exact value, and an interval by
    /// one more variable. Everything is folded again, as if the numbers had been literals.
    ///
    /// # Errors
    ///
    /// For NaN, a reversed range, an infinity other than a range's end, and a passed limit.
    pub fn bind(&self, arguments: &[Argument]) -> Result<Model, Error> {
        let model = self.load();
        if arguments.is_empty() {
            return Ok(model);
        }
        let (from, names) = (&model.graph, self.parameters);
        let mut binder = Binder { from, arguments, names, builder: Builder::new() };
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
            Error::new(format!("`{name}` is infinite, which only the end of a variable may be"))
        })?;
        let outputs = roots.split_off(constraints.len());
        let constraints = constraints.zip(roots).map(|(&c, value)| Constraint { value, ..c });
        binder.builder.check()?;
        let graph = binder.builder.finish();
        Ok(Model { graph, variables, constraints: constraints.collect(), outputs })
    }
}

impl Argument {
    fn constant(&self, builder: &mut Builder) -> Option<NodeId> {
        match self {
            Self::Float(value) => Some(builder.constant(Rational::from_f64(*value)?)),
            Self::Exact(value) => Some(builder.constant(value.clone())),
            Self::Interval(_) => None,
        }
    }
}

struct Binder<'a> {
    from: &'a Graph,
    arguments: &'a [Argument],
    names: &'static [&'static str],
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
                variables.push(Variable { name: name.into(), lo, hi });
                Ok(Some(self.builder.var(variables.len() as u32 - 1)))
            }
            ref number => Ok(number.constant(&mut self.builder)),
        }
    }

    fn variable(&mut self, variable: &Variable) -> Result<Variable, Error> {
        let name = variable.name.clone();
        let refuse = |why: &str| Error::new(format!("the range of `{name}` {why}"));
        let lo = self.end(variable.lo, f64::NEG_INFINITY).map_err(|why| refuse(&why))?;
        let hi = self.end(variable.hi, f64::INFINITY).map_err(|why| refuse(&why))?;
        match check_ends(&mut self.builder, lo, hi) {
            Ok(()) => Ok(Variable { name, lo, hi }),
            Err(Fault::Undefined) => Err(refuse("has an end that is not proved defined")),
            Err(Fault::Unordered) => Err(refuse("has ends too close to prove which is lower")),
            Err(Fault::Reversed) => {
                let mut end =
                    |end: Option<_>| end.map_or(0.0, |end| self.builder.value(end).range.mid());
                Err(refuse(&format!("is reversed: it runs from {:?} to {:?}", end(lo), end(hi))))
            }
        }
    }

    fn end(&mut self, end: Option<NodeId>, unbounded: f64) -> Result<Option<NodeId>, String> {
        let Some(end) = end else { return Ok(None) };
        let infinity = self.infinity(end);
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

    /// The sum of the terms of an end that are floats and not finite, as in `-k` or `0 +- k`.
    fn infinity(&self, end: NodeId) -> f64 {
        let of = |id: NodeId| match self.from.node(id) {
            Node::Param(index) => match self.arguments[index as usize] {
                Argument::Float(value) if !value.is_finite() => value,
                _ => 0.0,
            },
            _ => 0.0,
        };
        let Node::Sum(_, terms) = self.from.node(end) else { return of(end) };
        let terms = self.from.terms(terms).iter();
        terms.map(|t| f64::from(self.from.constant(t.coefficient).signum()) * of(t.node)).sum()
    }
}
