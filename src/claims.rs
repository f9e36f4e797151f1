//! Public names: claims.
