/// A function of two arguments, in `f64`'s order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Binary {
    Min,
    Max,
    Atan2,
    Hypot,
    Pow,
}
