//! The table of settings: on each row, a statement's keyword and its value.

use super::files::LineParser;
use super::heading;
use super::record::{flag, says_nothing};
use super::units::is_among;
use super::{OpenTable, cell_names};
use crate::input::statement::{Statement, StatementKind, TableKind, statement_keywords};
use crate::input::text::date::DayEdge;
use crate::input::text::diagnostic::Fault;
use crate::input::text::number::NumberStyle;
use crate::input::text::reporter::Reporter;
use crate::input::text::table::{Cell, Row};
use crate::spelling::spelling;

/// `None` after a fault.
pub fn statements(source: &OpenTable, parse_line: LineParser, reporter: &mut Reporter) -> Option<Vec<Statement>> {
    let errors_before = reporter.error_count();
    let score = |row: &Row| usize::from(filled(row).count() > 1 && (is_header(row) || starts_with_keyword(row)));
    let Some(table) = source.find_header(score) else {
        if !source.sheet.is_empty() {
            let help = "each row holds a keyword and its value, such as `time` and `h`";
            reporter.error(Fault::new(&source.start(), "found no settings").help(help));
        }
        return source.sheet.is_empty().then(Vec::new);
    };
    let has_header = is_header(&table.header);
    // Above the first setting, a row of one cell is a title.
    let above = table.title.iter().filter(|row| !has_header && filled(row).count() > 1);
    let rows = above.chain([&table.header].into_iter().filter(|_| !has_header)).chain(&table.rows);
    let has_remarks = has_header && filled(&table.header).count() > 2;
    let statements: Vec<Statement> = rows.filter_map(|row| statement(row, has_remarks, parse_line, reporter)).collect();
    (reporter.error_count() == errors_before).then_some(statements)
}

fn filled(row: &Row) -> impl Iterator<Item = &Cell> {
    row.iter().filter(|cell| !cell.is_empty())
}

fn is_header(row: &Row) -> bool {
    filled(row).nth(1).is_some_and(|cell| is_among(&cell.bare().to_lowercase(), "value values"))
}

fn is_keyword(word: &str) -> bool {
    statement_keywords().any(|keyword| keyword == word)
}

fn starts_with_keyword(row: &Row) -> bool {
    filled(row).next().is_some_and(|cell| is_keyword(&keyword(cell)))
}

/// Planners' words for a keyword count as that keyword.
fn keyword(cell: &Cell) -> String {
    let joined = heading::words(cell.bare()).concat();
    match joined.as_str() {
        "name" | "plantname" => "plant".into(),
        "timeunit" | "unit" => "time".into(),
        "startdate" | "starttime" => "start".into(),
        "timezone" => "zone".into(),
        "objective" | "objectives" => "minimise".into(),
        _ if is_keyword(&joined) => joined,
        _ => cell.bare().into(),
    }
}

fn statement(row: &Row, has_remarks: bool, parse_line: LineParser, reporter: &mut Reporter) -> Option<Statement> {
    let first = row.iter().position(|cell| !cell.is_empty())?;
    let (key, keyword) = (&row[first], keyword(&row[first]));
    let end = if has_remarks { row.len().min(first + 2) } else { row.len() };
    let values: Vec<&Cell> = row[first + 1..end].iter().filter(|cell| !says_nothing(cell)).collect();
    let is_known = is_keyword(&keyword);
    if (values.is_empty() && is_known) || keyword.starts_with('#') {
        return None;
    }
    if let Some((cell, defect)) = values.iter().find_map(|cell| Some(cell).zip(cell.defect())) {
        reporter.error(Fault::new(&cell.span, defect));
        return None;
    }
    let text: Vec<String> = values.iter().map(|cell| value(&keyword, cell)).collect();
    let span = values.first().filter(|_| is_known).map_or(&key.span, |cell| &cell.span);
    let statement = parse_line(&format!("{keyword} {}", text.join(" ")).replace('\n', " "), span, &mut |fault| {
        reporter.error(fault)
    })?;
    if matches!(&statement.kind, StatementKind::Table(line) if line.kind == TableKind::Settings) {
        reporter.error(Fault::new(span, "settings cannot name further settings"));
        return None;
    }
    Some(statement)
}

/// The cell as the plant language spells it.
fn value(keyword: &str, cell: &Cell) -> String {
    let spelt = match keyword {
        "plant" | "time" => Some(spelling(&cell_names::whole(cell).text)),
        "preemptive" | "split" | "pause" => flag(cell.bare()).map(|yes| if yes { "yes" } else { "no" }.into()),
        "start" => (cell.number(NumberStyle::default()).ok().and_then(|number| cell.date_of(number)))
            .and_then(|date| date.resolve(None, DayEdge::Beginning).ok())
            .map(|date| date.to_string()),
        _ => None,
    };
    spelt.unwrap_or_else(|| cell.bare().into())
}
