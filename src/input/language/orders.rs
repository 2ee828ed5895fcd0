//! The statements that ask for a volume: `product` and `order`.

use super::cursor::{Cursor, Parsed};
use super::declarations::text_or_nothing;
use super::lexer::Kind;
use super::steps::{DETAILS, details};
use crate::input::statement::{Clauses, Details, OrderLine, ProductLine, StatementKind, Word};
use crate::input::text::diagnostic::Fault;
use crate::plant::builder::Quantity;

/// The printer quotes a name after `after` that is one of these, so the list never grows.
pub const CLAUSES: [&str; 9] = ["volume", "split", "release", "deadline", "due", "weight", "after", "wait", "pause"];
/// After `after`, these and the [`DETAILS`] give way to declared names.
const LATER_CLAUSES: [&str; 4] = ["within", "on", "at", "note"];

/// All that follows the names on the line.
#[derive(Default)]
struct Tail {
    clauses: Clauses,
    may_pause: Option<bool>,
    details: Details,
    /// Whether a later keyword ended the names after `after`.
    is_ambiguous: bool,
}

pub fn product(cursor: &mut Cursor<'_>, report: &mut impl FnMut(Fault)) -> StatementKind {
    let name = Word { text: text_or_nothing(cursor), span: cursor.line_span() };
    let mut line = ProductLine::new(name);
    if let Err(fault) = fill_product(cursor, &mut line) {
        report(fault);
        line.clauses = stand_in_clauses();
    }
    StatementKind::Product(Box::new(line))
}

/// For a faulty line, so that it raises no further errors.
fn stand_in_clauses() -> Clauses {
    Clauses { volume: Some(0.0), ..Clauses::default() }
}

fn fill_product(cursor: &mut Cursor<'_>, line: &mut ProductLine) -> Parsed<()> {
    if at_volume(cursor) {
        return Err(cursor.expected("the product's name"));
    }
    line.name = cursor.name("the product's name")?;
    Tail { clauses: line.clauses, may_pause: line.may_pause, details: line.details, .. } = tail(cursor, true)?;
    Ok(())
}

fn at_volume(cursor: &Cursor<'_>) -> bool {
    cursor.at_keyword(&["volume"]) && cursor.rest().get(1).is_some_and(|token| token.kind == Kind::Number)
}

pub fn order(cursor: &mut Cursor<'_>, report: &mut impl FnMut(Fault)) -> Parsed<StatementKind> {
    let help = "write an order as in `order A-17 Cola volume 45`";
    let name = order_name(cursor, "the order's name").map_err(|fault| fault.help(help))?;
    if at_volume(cursor) {
        return Err(cursor.expected("the order's name and then its product").help(help));
    }
    let product = cursor.name("the order's product")?;
    let clauses = tail(cursor, false).map(|tail| tail.clauses).unwrap_or_else(|fault| {
        report(fault);
        stand_in_clauses()
    });
    Ok(StatementKind::Order(Box::new(OrderLine { name, product, clauses })))
}

/// Keeps both readings where only the declared names can tell.
fn tail(cursor: &Cursor<'_>, is_product: bool) -> Parsed<Tail> {
    let (mut tail, mut as_names) = (Tail::default(), Tail::default());
    let outcome = tail.fill(cursor.clone(), is_product, true);
    if !tail.is_ambiguous || as_names.fill(cursor.clone(), is_product, false).is_err() {
        return outcome.map(|()| tail);
    } else if let Err(fault) = outcome {
        as_names.clauses.fault_as_keyword = Some(Box::new(fault));
        return Ok(as_names);
    }
    tail.clauses.as_names = Some(Box::new(as_names.clauses));
    Ok(tail)
}

impl Tail {
    fn fill(&mut self, mut cursor: Cursor<'_>, is_product: bool, knows_later: bool) -> Parsed<()> {
        let is_for_products = |keyword: &&str| *keyword == "pause" || DETAILS.contains(keyword);
        let (for_products, mut open): (Vec<_>, Vec<_>) =
            CLAUSES.into_iter().chain(LATER_CLAUSES).chain(DETAILS).partition(is_for_products);
        open.extend(for_products.iter().filter(|_| is_product));
        while cursor.peek().is_some() && !open.is_empty() {
            if let Some(keyword) = for_products.iter().find(|keyword| !is_product && cursor.at_keyword(&[keyword])) {
                return Err(cursor.expected("a clause of an order").help(format!("`{keyword}` goes on the product")));
            }
            match cursor.take_once(&mut open)? {
                "pause" => self.may_pause = Some(cursor.yes_or_no()?),
                "after" => self.predecessors(&mut cursor, knows_later)?,
                keyword if DETAILS.contains(&keyword) => details(&mut cursor, keyword, &mut self.details)?,
                keyword => clause(&mut cursor, keyword, &mut self.clauses)?,
            }
        }
        cursor.end()?;
        if is_product || self.clauses.volume.is_some() { Ok(()) } else { Err(cursor.expected("`volume`")) }
    }

    fn predecessors(&mut self, cursor: &mut Cursor<'_>, knows_later: bool) -> Parsed<()> {
        loop {
            self.clauses.after.push(order_name(cursor, "an order or a product")?);
            cursor.take(Kind::Comma);
            self.is_ambiguous = knows_later && (cursor.at_keyword(&LATER_CLAUSES) || cursor.at_keyword(&DETAILS));
            if cursor.peek().is_none() || at_clause(cursor) || self.is_ambiguous {
                return Ok(());
            }
        }
    }
}

fn clause(cursor: &mut Cursor<'_>, keyword: &str, clauses: &mut Clauses) -> Parsed<()> {
    match keyword {
        "volume" => clauses.volume = Some(cursor.number(Quantity::Volume)?),
        "split" => clauses.may_split = Some(cursor.yes_or_no()?),
        "release" => clauses.release = Some(cursor.moment(Quantity::Time)?),
        "deadline" => clauses.deadline = Some(cursor.moment(Quantity::Time)?),
        "due" => clauses.due = Some(cursor.moment(Quantity::Due)?),
        "at" => clauses.at = Some(cursor.moment(Quantity::Time)?),
        "weight" => clauses.weight = Some(cursor.placed_number(Quantity::Weight)?),
        "wait" => clauses.wait = Some(cursor.duration(Quantity::Time)?),
        "within" => clauses.within = Some(cursor.duration(Quantity::Time)?),
        "note" => clauses.note = Some(cursor.text("a note in double quotes")?),
        _ => {
            while clauses.on.is_empty() || cursor.take_keyword("or") || cursor.take(Kind::Bar) {
                clauses.on.push(cursor.name("a machine")?);
            }
            if cursor.at(Kind::Comma) {
                return Err(cursor.expected("`or`").help("an order chooses among machines, as in `on L1 or L2`"));
            }
        }
    }
    Ok(())
}

/// Orders are often numbered, so a name of digits alone needs no quotes.
fn order_name(cursor: &mut Cursor<'_>, what: &str) -> Parsed<Word> {
    let is_digits = cursor.peek().is_some_and(|token| token.text.bytes().all(|byte| byte.is_ascii_digit()));
    if is_digits { cursor.text(what) } else { cursor.name(what) }
}

/// A keyword without a value after it is a name.
fn at_clause(cursor: &Cursor<'_>) -> bool {
    let mut ahead = cursor.clone();
    if ahead.take_keyword("split") || ahead.take_keyword("pause") {
        return ahead.at_keyword(&["yes", "no"]);
    }
    CLAUSES.iter().any(|keyword| ahead.take_keyword(keyword)) && (ahead.at_duration() || ahead.at_date())
}
