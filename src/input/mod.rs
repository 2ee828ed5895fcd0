//! All that is read from users. `language` and `tables` each turn `text` into `statement`s, and
//! `resolve` takes those to the plant's builder. `plant` joins these stages. `schedule` reads runs.

pub mod language;
mod plant;
mod resolve;
pub mod schedule;
pub mod statement;
pub mod tables;
pub mod text;
mod times;

pub use text::{Encoding, InputOptions, TextFile};
