//! The plant language: text to statements, statements to a [`Plant`], and back to text.
//! The grammar is in `grammar/plant.ebnf`.

pub mod declare;
pub mod grid;
mod lexer;
mod parser;
pub mod printer;
pub mod scope;
mod setups;
pub mod syntax;
mod timebase;

pub use parser::{parse, parse_line};

use crate::Plant;
use crate::input::text::reporter::Reporter;

/// `None` after an error that leaves no way to go on. The statements' tables are expanded already.
pub fn build(statements: &[syntax::Statement], default_name: &str, reporter: &mut Reporter) -> Option<Plant> {
    let mut declared = declare::declare(statements, default_name, reporter)?;
    setups::apply(statements, &mut declared, reporter);
    Some(declared.builder.finish())
}
