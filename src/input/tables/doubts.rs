//! Cautions for the columns that are not used, and yet look as if they mattered.

use std::collections::{HashMap, HashSet};

use super::fields::{self, Field};
use super::heading::Heading;
use super::record::says_nothing;
use super::rows::Records;
use super::units::{Amount, Measure, is_among};
use crate::input::statement::TableKind;
use crate::input::text::date::WrittenDate;
use crate::input::text::diagnostic::Fault;
use crate::input::text::duration::Duration;
use crate::input::text::reporter::Reporter;
use crate::input::text::table::{Cell, Content};
use crate::plant::TimeUnit;
use crate::spelling::spelling;
use crate::wording::excerpt;

/// What the rest of the plant says, by which a column's content is judged.
pub struct Context<'a> {
    pub is_machine: &'a dyn Fn(&str) -> bool,
    pub time_unit: Option<TimeUnit>,
    /// Those that the headings of volumes and rates name.
    pub amounts: &'a [Amount],
}

/// What a column seems to hold, and the field that would read it. That is offered only where the table has it.
struct Doubt {
    holds: &'static str,
    field: &'static str,
}

struct Unused<'a> {
    records: &'a Records,
    position: usize,
    heading: Heading,
    /// Those that say something.
    cells: Vec<&'a Cell>,
}

pub fn report(records: &Records, context: &Context<'_>, reporter: &mut Reporter) {
    records.account(reporter);
    for &position in &records.unused {
        let (title, line) = (&records.table.header[position], &records.line);
        let cells = records.table.column(position).filter(|cell| !says_nothing(cell)).collect();
        let column = Unused { records, position, heading: Heading::parse(title.bare()), cells };
        let Some(doubt) = column.doubt(context) else { continue };
        let field = fields::all(line.kind).find(|field| field.is_called(doubt.field) && can_read(records, *field));
        let name = excerpt(&spelling(title.bare()));
        let adds_up = |field: &Field| matches!(field, Field::FixedTime | Field::Needs | Field::Machine);
        let beside = field.filter(adds_up).and_then(|field| records.column(field)).filter(|_| is_of_work(records));
        let beside = beside.map_or(String::new(), |own| {
            records.title(own).split(" + ").map(|part| format!("{} + ", spelling(part))).collect()
        });
        let help = match field {
            Some(field) if !records.is_chosen(field) => format!(
                "to read it, {}; if it does not matter, write `with ignore = {name}` instead",
                line.how_to_add(&format!("with {} = {beside}{name}", field.name()))
            ),
            // `with` has chosen between this column and its rival.
            Some(field) if field.fits(&column.heading) => continue,
            _ => format!("the plan leaves it out; if that is right, {}", line.how_to_ignore(title.bare())),
        };
        let message = format!("the column `{}` is not used, but seems to hold {}", excerpt(title.bare()), doubt.holds);
        reporter.caution(Fault::new(&title.span, message).help(help));
    }
    hours_or_moment(records).into_iter().for_each(|fault| reporter.caution(fault));
}

fn is_of_work(records: &Records) -> bool {
    records.kind() == TableKind::Rates || records.is_by_order
}

/// Some fields need others beside them.
fn can_read(records: &Records, field: Field) -> bool {
    match field {
        Field::Step | Field::FixedTime | Field::Needs => is_of_work(records),
        Field::Duration => records.column(Field::Machine).is_some(),
        Field::Wait | Field::Within => records.column(Field::Step).is_some(),
        Field::Unit => !records.is_by_order,
        _ => true,
    }
}

/// `Available hours` is more often a capacity than the time from which a machine is free.
fn hours_or_moment(records: &Records) -> Option<Fault> {
    let column = records.column(Field::Available).filter(|_| !records.is_chosen(Field::Available))?;
    let title = records.table.header[column.position].bare();
    let is_filled = records.cells(Field::Available).any(|cell| cell.number(records.style).is_ok_and(|time| time > 0.0));
    (is_filled && column.heading.stem == "available" && column.heading.is_in_time()).then(|| {
        let message = format!("`{}` is read as the time before which a machine cannot begin", excerpt(title));
        let (ignore, name) = (records.line.how_to_ignore(title), excerpt(&spelling(title)));
        let help = format!("if it is a capacity, {ignore}; if not, write `with available = {name}` instead");
        Fault::new(&column.span, message).help(help)
    })
}

impl Unused<'_> {
    /// The first that fits, so the plainer signs come first.
    fn doubt(&self, context: &Context<'_>) -> Option<Doubt> {
        use TableKind::{Machines, Orders, Rates};
        let kind = self.records.kind();
        let is_of_work = is_of_work(self.records) || kind == Machines;
        let (holds, field) = if self.cells.is_empty() {
            return None;
        } else if self.mostly(is_date) || (self.has_word("date") && self.has_number_besides(&[0.0])) {
            ("dates", self.date_field())
        } else if self.holds_units() {
            // Stock counts each item in its own unit, and a job's time does not depend on its volume.
            let matters = !(kind.has_common_name() || (kind == Orders && self.records.is_by_order));
            (matters && !self.is_one_agreed_unit(context)).then_some(("units", "unit"))?
        } else if self.holds_machines(context) {
            ("machines", "machine")
        } else if matches!(kind, Orders | Rates) && self.records.column(Field::Step).is_none() && self.holds_steps() {
            ("the steps of a routing", "step")
        } else if self.holds_times() {
            ("times", self.time_field())
        } else if (is_of_work || self.has_word("size")) && self.holds_batch_sizes() {
            ("batch sizes", "batchsize")
        } else if is_of_work && self.has_word("oee efficiency yield scrap utilisation utilization") {
            self.has_number_besides(&[0.0, 1.0, 100.0]).then_some(("a factor on the rate", ""))?
        } else if (kind == Rates || self.records.is_by_order)
            && self.has_word("needs operator operators crew workers tool tools mould mold die")
        {
            ("what a run needs besides its machine", "needs")
        } else {
            return None;
        };
        Some(Doubt { holds, field })
    }

    fn has_word(&self, words: &str) -> bool {
        self.heading.words.iter().any(|word| is_among(word, words))
    }

    fn mostly(&self, fits: impl Fn(&Cell) -> bool) -> bool {
        2 * self.cells.iter().filter(|cell| fits(cell)).count() > self.cells.len()
    }

    fn number(&self, cell: &Cell) -> Option<f64> {
        cell.number(self.records.style).ok()
    }

    fn has_number_besides(&self, neutral: &[f64]) -> bool {
        let is_figure = |cell: &Cell| cell.bare().starts_with(|c: char| c.is_ascii_digit() || c == '.');
        self.cells.iter().any(|cell| is_figure(cell) && self.number(cell).is_none_or(|value| !neutral.contains(&value)))
    }

    fn date_field(&self) -> &'static str {
        let is_early = self.has_word("start ready release earliest available arrival created entered order ordered");
        match self.records.kind() {
            TableKind::Orders if is_early && !self.has_word("due") => "release",
            TableKind::Orders => "due",
            TableKind::Machines => "available",
            _ => "date",
        }
    }

    fn holds_units(&self) -> bool {
        let is_unit = |cell: &Cell| {
            let Heading { stem, unit, .. } = Heading::parse(cell.bare());
            // Single letters are as likely sizes or grades.
            stem.is_empty() && unit.is_some() && cell.bare().len() > 1
        };
        let whole = self.heading.whole();
        let is_headed =
            ["uom", "unit", "units", "unitofmeasure"].iter().any(|end| whole.ends_with(end)) || whole == "um";
        let is_headed = is_headed && !self.has_word("business org per");
        self.mostly(is_unit) || (is_headed && self.mostly(|cell| self.number(cell).is_none()))
    }

    fn is_one_agreed_unit(&self, context: &Context<'_>) -> bool {
        let first = self.cells[0].bare();
        let Heading { unit, per, .. } = Heading::parse(first);
        let agrees = |measure: Measure| match measure {
            Measure::Time(unit) => Some(unit) == context.time_unit,
            Measure::OtherTime(_) => false,
            Measure::Amount(amount) => context.amounts.iter().all(|&other| other == amount),
            Measure::Other => true,
        };
        self.cells.iter().all(|cell| cell.bare().eq_ignore_ascii_case(first))
            && unit.into_iter().chain(per.map(|(_, measure)| measure)).all(agrees)
    }

    /// A `Line` of numbers is as often the line of a sales order, so the heading alone is not enough for those.
    fn holds_machines(&self, context: &Context<'_>) -> bool {
        let is_headed = Field::Machine.fits(&self.heading);
        let is_name = |cell: &Cell| self.number(cell).is_none();
        let names_others = |cell: &Cell| (context.is_machine)(cell.bare()) && (is_headed || is_name(cell));
        let repeats_own = self.beside(Field::Machine).all(|(own, cell)| own == cell.bare());
        match self.records.column(Field::Machine) {
            Some(_) => self.mostly(names_others) && !repeats_own && self.records.kind() != TableKind::Machines,
            None => self.mostly(names_others) || (is_headed && self.mostly(is_name)),
        }
    }

    /// Each cell, with its row's text in `field`.
    fn beside(&self, field: Field) -> impl Iterator<Item = (&str, &Cell)> {
        self.records.iter().filter_map(move |record| {
            Some((record.raw(field)?.bare(), record.row.get(self.position).filter(|cell| !says_nothing(cell))?))
        })
    }

    /// Only where a product has several. Whatever the heading, routings count 10, 20, 30.
    fn holds_steps(&self) -> bool {
        let mut by_product: HashMap<&str, HashSet<&str>> = HashMap::new();
        self.beside(Field::Product)
            .for_each(|(product, cell)| _ = by_product.entry(product).or_default().insert(cell.bare()));
        let counts_in_tens = |steps: &HashSet<&str>| {
            let mut numbers: Vec<_> = steps.iter().map(|step| step.parse::<usize>().ok()).collect();
            numbers.sort();
            numbers.into_iter().zip(1..).all(|(number, place)| number == Some(10 * place))
        };
        let is_headed = self.has_word("step steps operation operations op oper opno stage phase process seq sequence");
        by_product.values().any(|steps| steps.len() > 1)
            && !self.is_headed_as_time()
            && (is_headed || (self.records.kind() == TableKind::Rates && by_product.values().all(counts_in_tens)))
    }

    fn is_headed_as_time(&self) -> bool {
        let is_timed =
            self.heading.is_in_time() || self.has_word("time duration hours minutes setup changeover cleaning");
        is_timed && !self.has_word("cost costs price") && !self.heading.is_per_time()
    }

    fn holds_times(&self) -> bool {
        let is_duration = |cell: &Cell| {
            let written = Duration::parse(cell.bare(), self.records.style).ok();
            cell.format.unit.is_some() || written.is_some_and(|time| time.unit.is_some() && time.value > 0.0)
        };
        let is_clock = |cell: &Cell| cell.bare().contains(':') && is_duration(cell);
        let is_figure = |cell: &Cell| self.number(cell).is_some() || is_duration(cell);
        match self.records.kind() {
            // There a length only repeats what `from` and `to` say.
            TableKind::Downtime | TableKind::Shifts => {
                let is_length = self.has_word("duration length hours");
                (self.has_word("break breaks lunch") && self.has_number_besides(&[0.0]))
                    || (self.mostly(is_clock) && !is_length)
            }
            // A code such as `12H` or `3D` is no time.
            _ if self.mostly(|cell| is_duration(cell) && !cell.bare().ends_with(char::is_uppercase)) => true,
            _ => self.is_headed_as_time() && self.mostly(is_figure) && self.has_number_besides(&[0.0]),
        }
    }

    fn time_field(&self) -> &'static str {
        match self.records.kind() {
            TableKind::Rates if self.has_word("wait waiting queue lag cooling curing drying rest") => "wait",
            TableKind::Rates if self.has_word("shelf life within max") => "within",
            _ if is_of_work(self.records) => "fixedtime",
            TableKind::Orders => "duration",
            TableKind::Changeovers => "time",
            _ => "",
        }
    }

    fn holds_batch_sizes(&self) -> bool {
        let is_headed = self.has_word("batch lot cavities cavity capacity load cycle shot stroke");
        let is_other = self.has_word("id no nr number code cost price") && !self.has_word("cavities");
        is_headed && !is_other && self.has_number_besides(&[0.0, 1.0])
    }
}

fn is_date(cell: &Cell) -> bool {
    cell.content == Content::Date || (cell.content == Content::Text && WrittenDate::parse(cell.bare()).is_some())
}
