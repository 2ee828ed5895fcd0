//! Runs from a JSON or CSV schedule, whoever wrote it.

use serde::Deserialize;
use serde_json::value::RawValue;

use crate::Error;
use crate::input::TextFile;
use crate::input::text::diagnostic::{Diagnostics, Fault, Span};
use crate::input::text::names::Names;
use crate::input::text::number::NumberStyle;
use crate::input::text::table::{Cell, Row, Table};
use crate::plant::{OrderId, Plant, TechId};
use crate::schedule::Run;
use crate::wording::{excerpt, printable};

pub const JSON_FORMAT: u64 = 1;
const COLUMNS: [&str; 3] = ["technology", "start", "end"];

struct Importer<'a> {
    plant: &'a Plant,
    file: &'a TextFile,
    techs: Names<TechId>,
    orders: Names<OrderId>,
    time_unit: Option<&'static str>,
    is_lenient: bool,
    diagnostics: Diagnostics,
}

/// A row of a schedule, with what the plant knows of its names.
#[derive(Debug, Clone, Copy)]
pub struct Listed {
    pub order: Option<OrderId>,
    pub tech: Option<TechId>,
    pub start: f64,
    pub end: f64,
}

impl Listed {
    pub fn run(&self) -> Option<Run> {
        Some(Run { order: self.order?, tech: self.tech?, start: self.start, end: self.end })
    }
}

pub fn runs(plant: &Plant, file: &TextFile) -> Result<Vec<Run>, Error> {
    Ok(listed(plant, file, false)?.iter().filter_map(Listed::run).collect())
}

pub fn listed(plant: &Plant, file: &TextFile, is_lenient: bool) -> Result<Vec<Listed>, Error> {
    let mut orders = Names::default();
    for (id, order) in plant.orders.iter_enumerated() {
        orders.insert(order.name.as_str(), id);
    }
    let mut techs = Names::default();
    for (id, tech) in plant.techs.iter_enumerated() {
        techs.insert(tech.name.as_str(), id);
    }
    // CSV spells control characters out.
    for (id, tech) in plant.techs.iter_enumerated() {
        techs.insert(&tech.name.to_string(), id);
    }
    let time_unit = plant.time_unit.as_ref().and_then(|unit| known_unit(unit.as_str()));
    let mut importer =
        Importer { plant, file, techs, orders, time_unit, is_lenient, diagnostics: Diagnostics::default() };
    importer.diagnostics.note_encoding(file);
    let opening = file.text.trim_start();
    let is_json = opening.starts_with('{')
        || opening.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with(['{', ']']));
    let runs = if is_json { importer.json() } else { importer.csv() };
    importer.diagnostics.finish()?;
    Ok(runs)
}

#[derive(Deserialize)]
struct JsonSchedule<'a> {
    format: Option<f64>,
    #[serde(borrow)]
    time_unit: Option<&'a RawValue>,
    #[serde(borrow)]
    runs: Vec<JsonRun<'a>>,
}

#[derive(Deserialize)]
struct JsonRun<'a> {
    /// Raw, to know where it stands in the file.
    #[serde(borrow)]
    technology: &'a RawValue,
    #[serde(borrow)]
    order: Option<&'a RawValue>,
    start: f64,
    end: f64,
}

impl Importer<'_> {
    fn error(&mut self, fault: Fault) {
        self.diagnostics.error(self.file, fault);
    }

    fn tech(&mut self, name: &str, span: &Span) -> Option<TechId> {
        let found = self.techs.get(name);
        if found.is_none() && !self.is_lenient {
            let fault = || {
                Fault::new(span, format!("the plant has no technology `{}`", excerpt(name)))
                    .maybe_help(self.techs.advice(name))
            };
            self.diagnostics.error_with(self.file, fault);
        }
        found
    }

    fn order(&mut self, name: Option<&str>, tech: Option<TechId>, span: &Span) -> Option<OrderId> {
        let (found, message) = match name {
            Some(name) => (self.orders.get(name), format!("the plant has no order `{}`", excerpt(name))),
            None => {
                let product = self.plant.product_of(tech?);
                let only = (product.orders.len() == 1).then(|| product.orders[0]);
                (only, format!("{} has {} orders, so this run needs an `order`", product.name, product.orders.len()))
            }
        };
        if found.is_none() && !self.is_lenient {
            self.error(Fault::new(span, message));
        }
        found
    }

    fn check_unit(&mut self, written: Option<&str>, span: &Span) {
        if let Some((theirs, ours)) = written.and_then(known_unit).zip(self.time_unit)
            && theirs != ours
        {
            let message = format!("these times are in {theirs}, but the plant's are in {ours}");
            self.error(Fault::new(span, message).help("convert them; schedgen does not"));
        }
    }

    fn json(&mut self) -> Vec<Listed> {
        let text = &self.file.text;
        let parsed = if text.trim_start().starts_with('[') {
            serde_json::from_str(text).map(|runs| JsonSchedule { format: None, time_unit: None, runs })
        } else {
            serde_json::from_str(text)
        };
        let span_of = |raw: &RawValue| {
            let offset = raw.get().as_ptr().addr() - text.as_ptr().addr();
            offset..offset + raw.get().len()
        };
        let entries = match parsed {
            Ok(JsonSchedule { format: Some(format), .. }) if format > JSON_FORMAT as f64 => {
                self.error(Fault::new(&(0..0), format!("schedule format {format} needs a newer schedgen")));
                Vec::new()
            }
            Ok(JsonSchedule { time_unit, runs, .. }) => {
                time_unit
                    .into_iter()
                    .for_each(|unit| self.check_unit(Some(unit.get().trim_matches('"')), &span_of(unit)));
                runs
            }
            Err(error) => {
                let line_start: usize =
                    text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
                let near = (line_start + error.column().saturating_sub(1)).min(text.len());
                let offset = (0..=near).rfind(|&offset| text.is_char_boundary(offset)).unwrap_or(0);
                let help = r#"a schedule is {"runs": [{"technology": "name", "start": 0, "end": 1.5}, ...]}"#;
                self.error(Fault::new(&(offset..offset), printable(&error.to_string())).help(help));
                Vec::new()
            }
        };
        let run = |JsonRun { technology, order, start, end }| {
            let raw = technology.get();
            let name = serde_json::from_str(raw).unwrap_or_else(|_| raw.to_owned());
            let tech = self.tech(&name, &span_of(technology));
            let name = order.map(|raw| serde_json::from_str(raw.get()).unwrap_or_else(|_| raw.get().to_owned()));
            let order = self.order(name.as_deref(), tech, &span_of(order.unwrap_or(technology)));
            Listed { order, tech, start, end }
        };
        entries.into_iter().map(run).collect()
    }

    fn csv(&mut self) -> Vec<Listed> {
        let help = "a CSV schedule has a header with `technology`, `start` and `end`";
        let named = |row: &Row| COLUMNS.iter().filter(|&&name| row.iter().any(|cell| heading(cell) == name)).count();
        let Some(table) = Table::parse(&self.file.text, named) else {
            self.error(Fault::new(&(0..0), "this is neither a JSON schedule nor a CSV schedule").help(help));
            return Vec::new();
        };
        let columns = COLUMNS.map(|name| {
            let found: Vec<usize> =
                (0..table.header.len()).filter(|&column| heading(&table.header[column]) == name).collect();
            match found[..] {
                [column] => return Some(column),
                [] => self
                    .error(Fault::new(&table.header[0].span, format!("this header has no column `{name}`")).help(help)),
                [_, again, ..] => {
                    self.error(Fault::new(&table.header[again].span, format!("two columns are called `{name}`")))
                }
            }
            None
        });
        let [Some(tech), Some(start), Some(end)] = columns else { return Vec::new() };
        for cell in [&table.header[start], &table.header[end]] {
            self.check_unit(cell.bare().split(['(', '[', ')', ']']).nth(1), &cell.span);
        }
        let volume = table.header.iter().position(|cell| heading(cell) == "volume");
        let numeric = [Some(start), Some(end), volume];
        let cells = table.rows.iter().flat_map(|row| numeric.iter().flatten().filter_map(|&column| row.get(column)));
        let style = NumberStyle::of(cells.map(Cell::bare));
        let order = table.header.iter().position(|cell| heading(cell) == "order");
        table
            .rows
            .iter()
            .filter_map(|row| self.csv_run(row, table.header.len(), [tech, start, end], order, style))
            .collect()
    }

    fn csv_run(
        &mut self,
        row: &Row,
        width: usize,
        columns: [usize; 3],
        order: Option<usize>,
        style: NumberStyle,
    ) -> Option<Listed> {
        if let Some(extra) = row.iter().skip(width).find(|cell| !cell.is_empty()) {
            let help = "a decimal comma needs quotes, or semicolons between the cells";
            self.error(Fault::new(&extra.span, "this row has more cells than the header").help(help));
            return None;
        }
        if let Some((name, _)) =
            COLUMNS.iter().zip(columns).find(|&(_, column)| row.get(column).is_none_or(Cell::is_empty))
        {
            self.error(Fault::new(
                &(row[0].span.start..row[row.len() - 1].span.end),
                format!("this row has no `{name}`"),
            ));
            return None;
        }
        let [name, start, end] = columns.map(|column| &row[column]);
        let unmarked = name.text.strip_prefix('\'').and_then(|text| self.techs.get_exact(text));
        let tech = unmarked.or(self.techs.get_exact(&name.text)).or_else(|| self.tech(name.bare(), &name.span));
        let [start, end] = [start, end]
            .map(|cell| style.parse(cell.bare()).map_err(|message| self.error(Fault::new(&cell.span, message))).ok());
        let order = order.and_then(|column| row.get(column)).filter(|cell| !cell.is_empty());
        let order = self.order(order.map(Cell::bare), tech, &order.unwrap_or(name).span);
        Some(Listed { order, tech, start: start?, end: end? })
    }
}

/// "Start (h)" is `start`.
fn heading(cell: &Cell) -> String {
    let name = cell.bare().split(['(', '[']).next().unwrap_or_default().trim().to_lowercase();
    if name == "tech" { "technology".into() } else { name }
}

/// A plant's unit is only a label, so only the usual spellings can be compared.
fn known_unit(label: &str) -> Option<&'static str> {
    Some(match label.trim().to_lowercase().as_str() {
        "s" | "sec" | "second" | "seconds" => "seconds",
        "min" | "mins" | "minute" | "minutes" => "minutes",
        "h" | "hr" | "hrs" | "hour" | "hours" => "hours",
        "d" | "day" | "days" => "days",
        _ => return None,
    })
}
