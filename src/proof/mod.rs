//! What may be claimed for a schedule. Nothing else decides what counts as proved.

mod precision;

pub use precision::Precision;
