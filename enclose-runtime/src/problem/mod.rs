//! The problem module.
