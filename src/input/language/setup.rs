//! The `setup` statement and its matrix.

use std::iter::Peekable;

use super::cursor::{Cursor, Parsed, must_quote};
use super::lexer::{Kind, Token};
use super::supplies::needs;
use crate::input::statement::{Change, Matrix, MatrixRow, Selection, SetupSource, StatementKind, WrittenSetup};
use crate::input::text::diagnostic::{Fault, Span};
use crate::input::text::number::NumberStyle;
use crate::plant::builder::Quantity;
use crate::wording::count;

const LABEL: &str = "a technology, product or family";

pub fn setup(cursor: &mut Cursor<'_>) -> Parsed<StatementKind> {
    let sources = ["matrix", "from"];
    let has_colon = cursor.rest().iter().any(|token| token.kind == Kind::Colon);
    let keyword_as_name = |cursor: &Cursor<'_>| {
        cursor.expected("a machine").maybe_help(cursor.peek().map(|token| must_quote(token, "a keyword")))
    };
    if cursor.at_keyword(&sources) {
        return Err(keyword_as_name(cursor));
    }
    let has_source = cursor.rest().iter().any(|token| sources.iter().any(|source| token.is_keyword(source)));
    // These may be machines too, so only what follows makes them keywords.
    let at_later_keyword = |cursor: &Cursor<'_>| match cursor.rest() {
        [word, _, next, ..] if word.is_keyword("by") => {
            next.kind == Kind::Colon || next.kind == Kind::Number || (cursor.rest().len() == 3 && !has_source)
        }
        [word, next, ..] if word.is_keyword("needs") => !has_colon && !has_source && !next.is_keyword("needs"),
        [word, next] if word.is_keyword("by") => !has_colon && !has_source && !next.is_keyword("adds"),
        [word] => word.is_keyword("adds"),
        _ => false,
    };
    let is_end = |cursor: &Cursor<'_>| !cursor.at_name() || cursor.at_keyword(&sources) || at_later_keyword(cursor);
    let machines = cursor.selection("a machine", is_end)?;
    let source = if cursor.take(Kind::Colon) {
        SetupSource::Pairs(change(cursor, LABEL, false)?)
    } else if cursor.at_keyword(&["by"]) {
        by_attribute(cursor)?
    } else if cursor.take_keyword("adds") {
        SetupSource::Adds
    } else if cursor.take_keyword("needs") {
        SetupSource::Needs(needs(cursor)?)
    } else if has_colon && cursor.at_keyword(&sources) {
        return Err(keyword_as_name(cursor));
    } else if cursor.take_keyword("matrix") {
        SetupSource::Matrix(Matrix::default())
    } else if cursor.take_keyword("from") {
        SetupSource::File(Box::new(super::table::changeovers(cursor)?))
    } else {
        return Err(cursor.expected("`:`, `matrix`, `from`, `by`, `adds` or `needs`"));
    };
    Ok(StatementKind::Setup { machines, source })
}

fn by_attribute(cursor: &mut Cursor<'_>) -> Parsed<SetupSource> {
    let (keyword, attribute) = (cursor.name("`by`")?, cursor.name("an attribute")?);
    if cursor.take(Kind::Colon) {
        return Ok(SetupSource::By { keyword: Some(keyword), attribute, change: change(cursor, "a value", true)? });
    }
    let change = Change { from: Selection::All, to: Selection::All, both_ways: false, setup: time(cursor)? };
    Ok(SetupSource::By { keyword: None, attribute, change })
}

/// `A B -> C 2`. The values of an attribute may be numbers.
fn change(cursor: &mut Cursor<'_>, what: &str, takes_numbers: bool) -> Parsed<Change> {
    let side = |cursor: &mut Cursor<'_>, is_end: fn(&Cursor<'_>) -> bool| -> Parsed<Selection> {
        if cursor.take(Kind::Star) {
            return Ok(Selection::All);
        }
        let (what, mut names) = (format!("{what} or `*`"), Vec::new());
        loop {
            names.push(if takes_numbers { cursor.text(&what)? } else { cursor.name(&what)? });
            cursor.take(Kind::Comma);
            let at_name = cursor.at_name() || (takes_numbers && cursor.at(Kind::Number));
            if !at_name || cursor.at_keyword(&["forbidden"]) || is_end(cursor) {
                return Ok(Selection::Named(names));
            }
        }
    };
    let from = side(cursor, |_| false)?;
    let both_ways = cursor.take(Kind::BothWays);
    if !both_ways && !cursor.take(Kind::Arrow) {
        return Err(cursor.expected("`->` or `<->`"));
    }
    if let Some(token) = cursor.peek().filter(|token| token.is_keyword("forbidden")) {
        return Err(cursor.expected(what).help(must_quote(token, "a keyword")));
    }
    Ok(Change { from, to: side(cursor, at_last_time)?, both_ways, setup: time(cursor)? })
}

fn at_last_time(cursor: &Cursor<'_>) -> bool {
    cursor.rest().len() == 1 || (cursor.at(Kind::Number) && cursor.duration_length() == cursor.rest().len())
}

fn time(cursor: &mut Cursor<'_>) -> Parsed<WrittenSetup> {
    if cursor.take_keyword("forbidden") {
        Ok(WrittenSetup::Forbidden)
    } else if cursor.at_duration() {
        Ok(WrittenSetup::Takes(cursor.duration(Quantity::Setup)?.value))
    } else {
        Err(cursor.expected("a setup time (a number) or `forbidden`"))
    }
}

pub fn opens_matrix(tokens: &[Token<'_>]) -> bool {
    tokens[0].is_keyword("setup")
        && tokens.iter().take_while(|token| !token.is_keyword("from")).any(|token| token.is_keyword("matrix"))
        && !tokens.iter().any(|token| matches!(token.kind, Kind::Arrow | Kind::BothWays))
}

/// Reads the lines after `opening`, up to `end`.
pub fn matrix<'a>(
    lines: &mut Peekable<impl Iterator<Item = Vec<Token<'a>>>>,
    opening: &Span,
    style: NumberStyle,
    report: &mut impl FnMut(Fault),
) -> Matrix {
    let mut matrix = Matrix::default();
    let mut is_header = true;
    while let Some(tokens) = lines.peek() {
        let mut cursor = Cursor::new(tokens, style);
        if tokens.len() == 1 && cursor.at_keyword(&["end"]) {
            lines.next();
            return matrix;
        }
        let starts_like_statement = super::statement_keywords().any(|keyword| tokens[0].is_keyword(keyword));
        let outcome = if cursor.at_keyword(&["end"]) {
            Err(cursor.expected(LABEL).help(must_quote(&tokens[0], "a keyword")))
        } else if is_header {
            cursor.names(LABEL, |_| false).map(|columns| matrix.columns = columns)
        } else {
            row(&mut cursor, matrix.columns.len()).map(|row| matrix.rows.push(row))
        };
        match outcome {
            Err(_) if starts_like_statement => break,
            Err(fault) => report(fault),
            Ok(()) => {}
        }
        is_header = false;
        lines.next();
    }
    report(Fault::new(opening, "this matrix has no `end`"));
    matrix
}

/// `width` is 0 after a faulty header.
fn row(cursor: &mut Cursor<'_>, width: usize) -> Parsed<MatrixRow> {
    let label = cursor.name(LABEL)?;
    let mut cells = Vec::with_capacity(width);
    while cursor.peek().is_some() {
        if cursor.take(Kind::Dash) {
            cells.push(None);
        } else if cursor.take_keyword("x") || cursor.take_keyword("forbidden") {
            cells.push(Some(WrittenSetup::Forbidden));
        } else if cursor.at_duration() {
            cells.push(Some(WrittenSetup::Takes(cursor.duration(Quantity::Setup)?.value)));
        } else {
            return Err(cursor.expected("a setup time, `-` or `x`"));
        }
    }
    if cells.len() != width && width > 0 {
        let message =
            format!("this row has {}, but the header has {}", count(cells.len(), "cell"), count(width, "label"));
        return Err(Fault::new(&cursor.line_span(), message).help("`-` stands for a cell that sets nothing"));
    }
    cells.truncate(width);
    Ok(MatrixRow { label, cells })
}
