//! The truss module.
