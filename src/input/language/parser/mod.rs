//! Tokens to statements. A faulty line is reported and parsing goes on with the next.

mod cursor;
mod declarations;
mod setup;

use cursor::{Cursor, Parsed};

use super::lexer::{self, Kind, Token};
use super::syntax::{Quantity, SetupSource, Statement, StatementKind};
use crate::input::TextFile;
use crate::input::text::diagnostic::{Diagnostics, Fault};
use crate::input::text::number::NumberStyle;

const STATEMENT_KEYWORDS: [&str; 11] =
    ["plant", "time", "preemptive", "split", "machines", "product", "tech", "family", "setup", "initial", "available"];

/// Whether `word` is a keyword anywhere in the language.
pub fn is_keyword(word: &str) -> bool {
    const OTHERS: [&str; 10] =
        ["volume", "release", "deadline", "rate", "min", "on", "matrix", "from", "end", "forbidden"];
    STATEMENT_KEYWORDS.iter().chain(&OTHERS).any(|keyword| keyword.eq_ignore_ascii_case(word))
}

pub fn parse(file: &TextFile, diagnostics: &mut Diagnostics) -> Vec<Statement> {
    let style = number_style(&file.text);
    let mut report = |fault| diagnostics.error(file, fault);
    let mut lines = lines(&file.text).peekable();
    let mut statements = Vec::new();
    while let Some(tokens) = lines.next() {
        let mut cursor = Cursor::new(&tokens, style);
        let span = cursor.line_span();
        let mut kind = statement(&mut cursor, &mut report).map_err(&mut report).ok();
        // The rows of a matrix are rows even if its first line has a fault.
        if setup::opens_matrix(&tokens) {
            let rows = setup::matrix(&mut lines, &span, style, &mut report);
            if let Some(StatementKind::Setup { source: SetupSource::Matrix(matrix), .. }) = &mut kind {
                *matrix = rows;
            }
        }
        statements.extend(kind.map(|kind| Statement { span, kind }));
    }
    statements
}

fn number_style(text: &str) -> NumberStyle {
    // Without a comma, no point can be mistaken, and a second pass over the file is saved.
    if !text.contains(',') {
        return NumberStyle::default();
    }
    NumberStyle::of(lines(text).flatten().filter(|token| token.kind == Kind::Number).map(|token| token.text))
}

/// The lines that hold any token.
fn lines(text: &str) -> impl Iterator<Item = Vec<Token<'_>>> {
    let mut offset = 0;
    let all = text.split('\n').map(move |line| {
        let tokens = lexer::tokens(line, offset);
        offset += line.len() + 1;
        tokens
    });
    all.filter(|tokens| !tokens.is_empty())
}

/// A declaration with a fault is reported and kept, so that its uses raise no further errors.
fn statement(cursor: &mut Cursor<'_>, report: &mut impl FnMut(Fault)) -> Parsed<StatementKind> {
    let before_last_token = |cursor: &Cursor<'_>| cursor.rest().len() == 1;
    let keyword = match cursor.keyword(&STATEMENT_KEYWORDS) {
        Ok(keyword) => keyword,
        Err(fault) => return declarations::after_unknown_keyword(cursor, fault, report),
    };
    let kind = match keyword {
        "machines" => return Ok(declarations::machines(cursor, report)),
        "product" => return Ok(declarations::product(cursor, report)),
        "tech" => return Ok(declarations::tech(cursor, report)),
        "family" => return declarations::family(cursor, report),
        "plant" => StatementKind::Plant(cursor.name("the plant's name")?),
        "time" => StatementKind::Time(cursor.name("a unit of time")?),
        "preemptive" => StatementKind::Preemptive(cursor.yes_or_no()?),
        "split" => StatementKind::Split(cursor.yes_or_no()?),
        "initial" => StatementKind::Initial {
            machines: cursor.selection("a machine", before_last_token)?,
            label: cursor.name("a technology")?,
        },
        "available" => StatementKind::Available {
            machines: cursor.selection("a machine", before_last_token)?,
            time: cursor.number(Quantity::Time)?,
        },
        _ => setup::setup(cursor)?,
    };
    cursor.end()?;
    Ok(kind)
}
