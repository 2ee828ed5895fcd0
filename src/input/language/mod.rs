//! The plant language of `grammar/plant.ebnf`, to statements. A faulty line is reported, and parsing goes on with the next.

mod cursor;
mod declarations;
mod lexer;
mod machine_rules;
mod orders;
mod past;
mod settings;
mod setup;
mod steps;
mod supplies;
mod table;
mod techs;
mod values;

use cursor::{Cursor, Parsed};
use lexer::{Kind, Token};

use crate::input::statement::{SetupSource, Statement, StatementKind, statement_keywords};
use crate::input::text::diagnostic::{Fault, Span};
use crate::input::text::names::suggestion;
use crate::input::text::number::NumberStyle;

/// Whether `word` could end the names after `after`.
pub fn is_clause(word: &str) -> bool {
    orders::CLAUSES.iter().any(|keyword| keyword.eq_ignore_ascii_case(word))
}

pub fn parse(text: &str, mut report: &mut impl FnMut(Fault)) -> Vec<Statement> {
    let style = number_style(text);
    let mut lines = lines(text).peekable();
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

/// A statement that does not stand in a file as it is, so that all its faults point to `span`.
pub fn parse_line(line: &str, span: &Span, mut report: &mut dyn FnMut(Fault)) -> Option<Statement> {
    let mut tokens = lexer::tokens(line, 0);
    tokens.iter_mut().for_each(|token| token.span = span.clone());
    if setup::opens_matrix(Some(&tokens).filter(|tokens| !tokens.is_empty())?) {
        report(Fault::new(span, "a matrix cannot stand here").help("put it in the table of changeovers"));
        return None;
    }
    let kind = statement(&mut Cursor::new(&tokens, number_style(line)), &mut report).map_err(report).ok()?;
    Some(Statement { span: span.clone(), kind })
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
    let Some(keyword) = statement_keywords().find(|keyword| cursor.take_keyword(keyword)) else {
        let known = statement_keywords().collect::<Vec<_>>().join(", ");
        let near = cursor.peek().and_then(|word| suggestion(word.text, statement_keywords()));
        let fault = cursor.expected("a statement").or_help(&format!("a line begins with one of: {known}"));
        return declarations::after_unknown_keyword(cursor, fault.maybe_help(near), report);
    };
    let kind = match keyword {
        "machines" => return Ok(declarations::machines(cursor, report)),
        "product" => return Ok(orders::product(cursor, report)),
        "step" => return Ok(steps::step(cursor, report)),
        "tech" => return Ok(techs::tech(cursor, report)),
        "resource" => return supplies::resource(cursor, report),
        "order" => return orders::order(cursor, report),
        "family" => return declarations::family(cursor, report),
        "table" => return Ok(table::table(cursor, report)),
        "has" | "uses" | "yields" => steps::details_line(cursor, keyword)?,
        "stock" | "receipt" => supplies::stock(cursor, keyword)?,
        "now" | "done" | "running" | "frozen" | "waive" => past::past(cursor, keyword)?,
        "setup" => setup::setup(cursor)?,
        "initial" => machine_rules::initial(cursor)?,
        "available" => machine_rules::available(cursor)?,
        "down" => machine_rules::down(cursor)?,
        "shifts" => machine_rules::shifts(cursor)?,
        _ => StatementKind::Setting(settings::setting(cursor, keyword)?),
    };
    cursor.end()?;
    Ok(kind)
}
