//! The cells of a schedule in JSON.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::value::RawValue;

use super::entry::{Entries, Entry, Field};
use super::history::State;
use super::{Faults, JSON_FORMAT};
use crate::input::text::diagnostic::Fault;
use crate::input::text::table::{Cell, CellFormat, Content};
use crate::plant::Objective;
use crate::wording::{exact, printable};

/// Raw, to know where it stands in the file.
type Raw<'a> = Option<&'a RawValue>;

#[derive(Deserialize, Default)]
struct Document<'a> {
    format: Option<f64>,
    #[serde(borrow)]
    time_unit: Raw<'a>,
    #[serde(borrow)]
    start: Raw<'a>,
    #[serde(borrow)]
    makespan: Raw<'a>,
    #[serde(borrow)]
    lateness: Raw<'a>,
    #[serde(borrow)]
    setup_time: Raw<'a>,
    #[serde(borrow)]
    runs: Vec<RunEntry<'a>>,
    #[serde(borrow)]
    setups: Raw<'a>,
    #[serde(borrow)]
    now: Raw<'a>,
    #[serde(borrow)]
    done: Raw<'a>,
    #[serde(borrow)]
    set_for: Raw<'a>,
}

#[derive(Deserialize)]
struct SetupEntry<'a> {
    #[serde(borrow)]
    machine: &'a RawValue,
    #[serde(borrow)]
    start: &'a RawValue,
}

#[derive(Deserialize)]
struct RunEntry<'a> {
    #[serde(borrow)]
    technology: &'a RawValue,
    #[serde(borrow)]
    start: &'a RawValue,
    #[serde(borrow)]
    end: &'a RawValue,
    #[serde(borrow)]
    order: Raw<'a>,
    #[serde(borrow)]
    product: Raw<'a>,
    #[serde(borrow)]
    step: Raw<'a>,
    #[serde(borrow)]
    volume: Raw<'a>,
    #[serde(borrow)]
    machines: Raw<'a>,
    #[serde(borrow)]
    pauses: Raw<'a>,
    #[serde(borrow)]
    state: Raw<'a>,
}

pub fn could_be(text: &str) -> bool {
    let opening = text.trim_start();
    opening.starts_with('{') || opening.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with(['{', ']']))
}

pub fn entries(has_crews: bool, faults: &mut Faults) -> Entries {
    let text = &faults.file.text;
    let document = parse(text).map_err(|fault| faults.add(fault)).unwrap_or_default();
    let totals = [
        (Objective::Lateness, document.lateness),
        (Objective::Makespan, document.makespan),
        (Objective::Setups, document.setup_time),
    ];
    Entries {
        rows: document.runs.iter().filter_map(|run| entry(text, run).map_err(|fault| faults.add(fault)).ok()).collect(),
        setups: (document.setups.filter(|_| has_crews))
            .and_then(|raw| setups(text, raw).map_err(|fault| faults.add(fault)).ok())
            .unwrap_or_default(),
        past: past(text, &document).map_err(|fault| faults.add(fault)).unwrap_or_default(),
        units: document.time_unit.map(|raw| cell(text, raw)).into_iter().collect(),
        start: document.start.map(|raw| cell(text, raw)),
        totals: totals.into_iter().filter_map(|(objective, raw)| Some((objective, cell(text, raw?)))).collect(),
        ..Entries::default()
    }
}

fn parse(text: &str) -> Result<Document<'_>, Fault> {
    let parsed = if text.trim_start().starts_with('[') {
        serde_json::from_str(text).map(|runs| Document { runs, ..Document::default() })
    } else {
        serde_json::from_str(text)
    };
    match parsed {
        Ok(Document { format: Some(format), .. }) if format > JSON_FORMAT as f64 => {
            Err(Fault::new(&(0..0), format!("schedule format {format} needs a newer schedgen")))
        }
        Ok(document) => Ok(document),
        Err(error) => {
            let line_start: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
            let near = (line_start + error.column().saturating_sub(1)).min(text.len());
            let offset = (0..=near).rfind(|&offset| text.is_char_boundary(offset)).unwrap_or(0);
            let help = r#"a schedule is {"runs": [{"technology": "name", "start": 0, "end": 1.5}, ...]}"#;
            Err(Fault::new(&(offset..offset), printable(&error.to_string())).help(help))
        }
    }
}

fn setups(text: &str, raw: &RawValue) -> Result<Vec<(Cell, Cell)>, Fault> {
    let listed: Vec<SetupEntry> = serde_json::from_str(raw.get()).map_err(|_| {
        let start = cell(text, raw).span.start;
        Fault::new(&(start..start), "`setups` must be a list in which each has a `machine` and a `start`")
    })?;
    Ok(listed.iter().map(|setup| (cell(text, setup.machine), cell(text, setup.start))).collect())
}

/// As the rows of a table. Without `set_for`, the other two fields are somebody else's.
fn past(text: &str, document: &Document) -> Result<Vec<Entry>, Fault> {
    let Some((done, set_for)) = document.done.zip(document.set_for) else { return Ok(Vec::new()) };
    let row = |state: State, fields: BTreeMap<String, Raw>| {
        let mut entry = Entry::default();
        entry.set(Field::State, Some(Cell::of_text(state.name(), 0..0)));
        let others = [("machine", Field::Machines), ("setup_start", Field::Start)];
        for (name, field) in Field::ALL.map(|field| (field.name(), field)).into_iter().chain(others) {
            fields.get(name).into_iter().flatten().for_each(|raw| entry.set(field, Some(cell(text, raw))));
        }
        entry
    };
    let mut rows = vec![row(State::Now, [("start".into(), document.now)].into())];
    for (state, list) in [(State::Done, done), (State::Set, set_for)] {
        let start = cell(text, list).span.start;
        let list: Vec<_> = serde_json::from_str(list.get())
            .map_err(|_| Fault::new(&(start..start), "this must be a list of objects"))?;
        rows.extend(list.into_iter().map(|fields| row(state, fields)));
    }
    Ok(rows)
}

fn entry(text: &str, run: &RunEntry) -> Result<Entry, Fault> {
    let mut entry = Entry::default();
    for (field, raw) in Field::NEEDED.into_iter().zip([run.technology, run.start, run.end]) {
        let cell = cell(text, raw);
        if cell.is_empty() {
            return Err(Fault::new(&cell.span, format!("this run has no `{}`", field.name())));
        }
        entry.set(field, Some(cell));
    }
    for (field, raw) in
        [(Field::Order, run.order), (Field::Product, run.product), (Field::Step, run.step), (Field::Volume, run.volume)]
    {
        entry.set(field, raw.map(|raw| cell(text, raw)));
    }
    entry.set(Field::Machines, run.machines.map(|raw| machines(text, raw)));
    entry.set(Field::State, run.state.map(|raw| cell(text, raw)));
    entry.set(Field::Paused, run.pauses.map(|raw| paused(text, raw)));
    Ok(entry)
}

/// `raw` is a part of `text`.
fn cell(text: &str, raw: &RawValue) -> Cell {
    let json = raw.get();
    let offset = json.as_ptr().addr() - text.as_ptr().addr();
    let number = json.parse::<f64>().ok().filter(|number| number.is_finite());
    Cell {
        text: serde_json::from_str(json).unwrap_or_else(|_| json.to_owned()),
        span: offset..offset + json.len(),
        content: number.map_or(Content::Text, Content::Number),
        format: CellFormat::default(),
    }
}

fn machines(text: &str, raw: &RawValue) -> Cell {
    let cell = cell(text, raw);
    match serde_json::from_str::<Vec<String>>(raw.get()) {
        Ok(names) => Cell { text: names.join(" + "), ..cell },
        Err(_) => cell,
    }
}

fn paused(text: &str, raw: &RawValue) -> Cell {
    let cell = cell(text, raw);
    let Ok(pauses) = serde_json::from_str::<Vec<[f64; 2]>>(raw.get()) else { return cell };
    let total = pauses.iter().map(|[start, end]| end - start).sum();
    Cell { text: exact(total), content: Content::Number(total), ..cell }
}
