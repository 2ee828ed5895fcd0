//! All that is read from users: text, the plant language, tables and schedules.

pub mod language;
mod plant;
pub mod schedule;
mod tables;
pub mod text;

pub use text::{Encoding, InputOptions, TextFile};
