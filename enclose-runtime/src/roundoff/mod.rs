//! The roundoff module.
