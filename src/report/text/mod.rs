//! The report as text for a planner: what is late and why, what each machine does, and what sets the makespan.

mod columns;
mod gantt;
mod gauges;

use unicode_width::UnicodeWidthStr;

use super::Report;
use super::digest::{Digest, Fact};
use super::timeline::Timeline;
use crate::wording::count;
use columns::{hang, pad};

const NARROWEST: usize = 30;
const WIDEST: usize = 500;
const LABEL_WIDTH: usize = 13;
/// An overview leaves out details of more lines than this.
const MOST_DETAIL_LINES: usize = 100;
const MOST_CHANGES_IN_OVERVIEW: usize = 25;
const MOST_LATE_IN_OVERVIEW: usize = 15;
const MOST_MACHINES_IN_OVERVIEW: usize = 40;

struct Writer<'a> {
    digest: &'a Digest<'a>,
    width: usize,
    colour: bool,
}

pub fn full(report: &Report, width: usize, colour: bool) -> String {
    let digest = Digest::new(report);
    let writer = Writer::new(&digest, width, colour);
    [
        writer.summary(),
        writer.changes(usize::MAX),
        writer.late_orders(usize::MAX),
        writer.chart(usize::MAX),
        writer.details(),
    ]
    .concat()
}

/// All of a small plan, and of a large one what fits on a screen or two.
pub fn overview(report: &Report, width: usize, colour: bool) -> String {
    let digest = Digest::new(report);
    let writer = Writer::new(&digest, width, colour);
    let details = writer.details();
    if details.lines().count() <= MOST_DETAIL_LINES {
        return [
            writer.summary(),
            writer.changes(usize::MAX),
            writer.late_orders(usize::MAX),
            writer.chart(usize::MAX),
            details,
        ]
        .concat();
    }
    let (late, chart) = (writer.late_orders(MOST_LATE_IN_OVERVIEW), writer.chart(MOST_MACHINES_IN_OVERVIEW));
    [
        writer.summary(),
        writer.changes(MOST_CHANGES_IN_OVERVIEW),
        late,
        chart,
        writer.next_runs(),
        writer.details_left_out(),
    ]
    .concat()
}

/// The facts alone.
pub fn summary(report: &Report, width: usize) -> String {
    Writer::new(&Digest::new(report), width, false).facts(None)
}

impl<'a> Writer<'a> {
    fn new(digest: &'a Digest<'a>, width: usize, colour: bool) -> Self {
        Self { digest, width: width.clamp(NARROWEST, WIDEST), colour }
    }

    fn heading(&self, text: &str) -> String {
        if self.colour { format!("\n\x1b[1m{text}\x1b[0m") } else { format!("\n{text}") }
    }

    fn facts(&self, last: Option<Fact>) -> String {
        let facts = self.digest.facts().into_iter().chain(last);
        let lines = facts.map(|fact| hang(&pad(fact.label, LABEL_WIDTH), &fact.text(), self.width));
        lines.chain(self.digest.gain().map(|gain| hang("", &gain, self.width))).collect()
    }

    fn summary(&self) -> String {
        let title = hang("", &format!("{}: {}", self.digest.plant.name, self.digest.subtitle()), self.width);
        let cautions = self.digest.cautions().into_iter();
        let cautions: String = cautions.map(|text| format!("\n{}", hang("! ", &text, self.width))).collect();
        format!("{title}\n{}{cautions}", self.facts(self.digest.busiest()))
    }

    fn changes(&self, most: usize) -> String {
        let lines = self.digest.change_lines();
        let shown = lines
            .iter()
            .take(most)
            .map(|(label, text)| hang(&format!("  {}", pad(label, LABEL_WIDTH)), text, self.width));
        let text = shown.collect::<String>() + &more(lines.len().saturating_sub(most), "");
        if text.is_empty() { text } else { format!("{}\n{text}", self.heading("What changed")) }
    }

    fn late_orders(&self, most: usize) -> String {
        let mut table = self.digest.late_table();
        if table.rows.is_empty() {
            return String::new();
        }
        let left_out = table.rows.len().saturating_sub(most);
        table.rows.truncate(most);
        // The reasons are too long for a column.
        table.headings.pop();
        let reasons: Vec<_> = table.rows.iter_mut().filter_map(|row| row.cells.pop()).collect();
        let lines = columns::lines(&table, &self.digest.times);
        let mut text = self.heading(&format!("Late {}s, and what held them back", self.digest.order_noun())) + "\n";
        text += &lines[0];
        for (line, reason) in lines[1..].iter().zip(reasons) {
            text += line;
            text += &hang("      ", &reason.text(&self.digest.times), self.width);
        }
        text + &more(left_out, ", less late")
    }

    fn chart(&self, most_machines: usize) -> String {
        if self.digest.schedule.makespan() <= 0.0 {
            return String::new();
        }
        format!("\n{}", gantt::render(&Timeline::new(self.digest), self.width, self.colour, most_machines))
    }

    fn next_runs(&self) -> String {
        let next = self.digest.work_lists().filter_map(|list| Some((list.name, list.next?)));
        let mut next: Vec<(String, String)> = next.collect();
        let left_out = next.len().saturating_sub(MOST_MACHINES_IN_OVERVIEW);
        next.truncate(MOST_MACHINES_IN_OVERVIEW);
        let margin = next.iter().map(|(name, _)| name.width()).max().unwrap_or(0).min(self.width / 4);
        let lines = next
            .iter()
            .map(|(name, text)| hang(&format!("  {}  ", pad(&columns::fit(name, margin), margin)), text, self.width));
        format!("{}\n{}{}", self.heading("Next on each machine"), lines.collect::<String>(), more(left_out, ""))
    }

    fn details_left_out(&self) -> String {
        let Digest { plant, schedule, .. } = self.digest;
        let text = format!(
            "Not shown: the table of {}, the work lists with {}, and the critical chain. \
             --full prints everything; -o plan.html or -o plan.xlsx writes it.",
            count(plant.orders.len(), self.digest.order_noun()),
            count(schedule.runs().len(), "run")
        );
        format!("\n{}", hang("", &text, self.width))
    }

    fn details(&self) -> String {
        let digest = self.digest;
        let table = |table| columns::lines(&table, &digest.times).concat();
        let mut text = self.heading(if digest.has_orders { "Orders" } else { "Products" }) + "\n";
        text += &table(digest.order_table());
        if let Some((heading, loads)) = digest.load_table() {
            text += &(self.heading(heading) + "\n" + &table(loads));
        }
        if !digest.plant.items.is_empty() {
            text += &(self.heading("Stock") + "\n" + &table(digest.stock_table()));
        }
        for list in digest.work_lists() {
            text += &format!("{}: {}\n", self.heading(&list.name), list.load);
            text.extend(list.next.map(|_| table(list.table)));
        }
        if digest.schedule.makespan() > 0.0 {
            text += &(self.heading("Critical chain: what sets the makespan") + "\n" + &table(digest.critical_chain()));
        }
        text
    }
}

fn more(left_out: usize, remark: &str) -> String {
    if left_out == 0 { String::new() } else { format!("  and {left_out} more{remark}\n") }
}
