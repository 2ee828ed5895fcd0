//! The legend: what each column of a model stands for, for those who add rows of their own.

use std::io::{self, Write};

use super::Model;
use super::formulation::layout::{Extent, OrderColumn, RunColumns, order_of};
use crate::milp::{self, Domain, ModelFormat};
use crate::plant::{MachineId, OrderId, TechId};

const HEADER: [&str; 11] = [
    "column",
    "type",
    "meaning",
    "order",
    "product",
    "technology",
    "machines",
    "run",
    "next_order",
    "next_technology",
    "next_run",
];

/// By the start of a name, whose rest says what the column is about.
const MEANINGS: [(&str, &str); 6] = [
    ("ys_", "first run"),
    ("ye_", "last run"),
    ("o_", "ends before the other starts"),
    ("g_", "units handed on"),
    ("i_", "share of an item drawn"),
    ("j_", "item arrives in time"),
];

/// What a column is about.
#[derive(Clone, Copy, Default)]
struct Subject {
    order: Option<OrderId>,
    tech: Option<TechId>,
    /// Counts the runs of this order on this technology, from 1.
    run: Option<usize>,
    /// For a column about just one of the technology's machines.
    machine: Option<MachineId>,
}

#[derive(Clone, Copy)]
struct Entry {
    meaning: &'static str,
    subject: Subject,
    /// What comes later, for a column that orders two.
    next: Subject,
}

impl Entry {
    fn new(meaning: &'static str, subject: Subject) -> Self {
        Self { meaning, subject, next: Subject::default() }
    }
}

impl Model<'_> {
    /// Writes CSV with a row for each column, in the model's order and with the names that it has in `format`.
    pub fn write_legend(&self, format: ModelFormat, out: &mut dyn Write) -> io::Result<()> {
        let (plant, title) = (self.plant, self.title(format));
        let order_name = |of: Subject| of.order.map_or("", |order| plant.orders[order].name.as_str());
        let tech_name = |of: Subject| of.tech.map_or("", |tech| plant.techs[tech].name.as_str());
        let run_number = |of: Subject| of.run.map_or(String::new(), |run| run.to_string());
        let mut writer = csv::Writer::from_writer(out);
        writer.write_record(HEADER)?;
        for ((id, column), Entry { meaning, subject, next }) in
            self.milp.columns().iter_enumerated().zip(self.entries())
        {
            let of_order = subject.order.map(|order| plant.orders[order].product);
            let product = of_order.or(subject.tech.map(|tech| plant.techs[tech].product));
            let held = subject.tech.iter().flat_map(|&tech| &plant.techs[tech].machines);
            let held = held.filter(|&&machine| subject.machine.is_none_or(|only| only == machine));
            let machines: Vec<&str> = held.map(|&machine| plant.machines[machine].name.as_str()).collect();
            writer.write_record([
                &*milp::column_name(self.milp.as_ref(), id, &title, format),
                if column.domain == Domain::Binary { "binary" } else { "real" },
                meaning,
                order_name(subject),
                product.map_or("", |product| plant.products[product].name.as_str()),
                tech_name(subject),
                &machines.join(" + "),
                &run_number(subject),
                order_name(next),
                tech_name(next),
                &run_number(next),
            ])?;
        }
        writer.flush()
    }

    fn entries(&self) -> Vec<Entry> {
        let layout = &self.record.layout;
        let mut entries: Vec<Entry> = self.record.columns.iter().map(|name| self.entry_by_name(name)).collect();
        let runs = self.subjects(&layout.runs);
        for (columns, &run) in layout.runs.iter().zip(&runs) {
            entries[columns.used] = Entry::new("used", run);
            columns.start.into_iter().for_each(|start| entries[start] = Entry::new("start", run));
            match columns.extent {
                Extent::End(column) => entries[column] = Entry::new("end", run),
                Extent::Length(column) => entries[column] = Entry::new("work", run),
            }
        }
        for setup in &layout.setups {
            let subject = Subject { machine: Some(MachineId::new(setup.machine)), ..runs[setup.run] };
            for (column, meaning) in
                [(setup.exists, "setup used"), (setup.start, "setup start"), (setup.work, "setup work")]
            {
                entries[column] = Entry::new(meaning, subject);
            }
        }
        for (meaning, columns) in [("before if 1", &layout.orders), ("before if 1 else after", &layout.either_way)] {
            for &OrderColumn(column, earlier, later) in columns {
                entries[column] = Entry { meaning, subject: runs[earlier], next: runs[later] };
            }
        }
        for &OrderColumn(column, earlier, later) in &layout.campaigns {
            let [subject, next] =
                [earlier, later].map(|at| Subject { tech: Some(TechId::new(at)), ..Subject::default() });
            entries[column] = Entry { meaning: "before if 1", subject, next };
        }
        entries[self.milp.objective().index()] = Entry::new("objective", Subject::default());
        entries
    }

    /// The runs of one order on one technology stand side by side in the layout.
    fn subjects(&self, runs: &[RunColumns]) -> Vec<Subject> {
        let subject = |(copy, run): (usize, &RunColumns)| Subject {
            order: order_of(self.plant, run.technology, run.order),
            tech: Some(TechId::new(run.technology)),
            run: Some(copy + 1),
            machine: None,
        };
        let alike = runs.chunk_by(|a, b| (a.technology, a.order) == (b.technology, b.order));
        alike.flat_map(|copies| copies.iter().enumerate().map(subject)).collect()
    }

    /// For the columns that reading a solution does not need, and that the layout therefore lacks.
    fn entry_by_name(&self, name: &str) -> Entry {
        let position = |prefix: &str| name.strip_prefix(prefix)?.parse::<usize>().ok()?.checked_sub(1);
        if let Some(order) = position("l_").filter(|&order| order < self.plant.orders.len()) {
            Entry::new("lateness", Subject { order: Some(OrderId::new(order)), ..Subject::default() })
        } else if let Some(tech) = position("u_").filter(|&tech| tech < self.plant.techs.len()) {
            Entry::new("used", Subject { tech: Some(TechId::new(tech)), ..Subject::default() })
        } else {
            let meaning = MEANINGS.iter().find(|(prefix, _)| name.starts_with(prefix));
            Entry::new(meaning.map_or("auxiliary", |&(_, meaning)| meaning), Subject::default())
        }
    }
}
