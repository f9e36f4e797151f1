//! A point that the picture names.

pub struct Mark {
    pub label: &'static str,
    pub at: Vec<f64>,
    /// The value that the search attained there.
    pub value: Option<f64>,
}
