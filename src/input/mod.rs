//! All that is read from users: text, the plant language and schedules.

pub mod language;
pub mod schedule;
pub mod text;

pub use text::{Encoding, InputOptions, TextFile};
