//! The report as one self-contained page.

use super::chart::labels::escape;
use super::table::{Align, Table};
use super::{Report, chart};
use crate::wording::count;

const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");

pub fn render(report: &Report) -> String {
    let plant = &report.plant;
    let (status, meaning) = report.verdict();
    let (setups, setup_time) = report.setup_total(plant.machines.indices());
    let facts = [
        ("Makespan", plant.time_text(report.makespan()), count(report.schedule.runs().len(), "run")),
        ("Status", status.into(), meaning),
        ("Lower bound", plant.time_text(report.lower_bound()), report.gap_text()),
        ("Setup time", plant.time_text(setup_time), count(setups, "setup")),
    ];
    let facts = facts.map(|(term, value, remark)| {
        format!("<div><dt>{term}</dt><dd><b>{}</b>{}</dd></div>\n", escape(&value), escape(&remark))
    });
    let warnings: String =
        report.warnings().iter().map(|warning| format!("<p class=\"warning\">{}</p>\n", escape(warning))).collect();
    let work_lists = plant.machines.iter_enumerated().map(|(id, machine)| {
        let name = escape(&machine.name.to_string());
        format!(
            "<section>\n<h3>{name} <small>{}</small></h3>\n{}</section>\n",
            report.utilisation(id),
            table(&report.work_list(id))
        )
    });
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{name}: schedule</title>
<style>
{STYLE}</style>
</head>
<body>
<h1>{name}</h1>
<p class="subtitle">{subtitle}</p>
{warnings}<figure id="chart">
{chart}</figure>
<p id="scroll-hint" class="subtitle" hidden>The chart goes on to the right: scroll it sideways.</p>
<dl>
{facts}</dl>
<div class="columns">
<section>
<h2>Products</h2>
{products}</section>
<section>
<h2>Critical chain <small>what sets the makespan</small></h2>
{chain}</section>
</div>
<h2 class="lists">Work lists</h2>
<div class="columns">
{work_lists}</div>
<div id="tip" hidden></div>
<script>
{SCRIPT}</script>
</body>
</html>
"#,
        name = escape(&plant.name.to_string()),
        subtitle = report.subtitle(),
        chart = chart::render(report, false),
        facts = facts.concat(),
        products = table(&report.product_table()),
        chain = table(&report.critical_chain()),
        work_lists = work_lists.collect::<String>(),
    )
}

fn table(table: &Table) -> String {
    if table.rows.is_empty() {
        return String::new();
    }
    let cell = |tag: &str, align: Align, content: &str| {
        let class = if align == Align::Right { " class=\"number\"" } else { "" };
        format!("<{tag}{class}>{}</{tag}>", escape(content))
    };
    let head: String = table.columns.iter().map(|&(heading, align)| cell("th", align, heading)).collect();
    let rows = table.rows.iter().map(|row| {
        let cells: String =
            row.iter().zip(&table.columns).map(|(content, &(_, align))| cell("td", align, content)).collect();
        format!("<tr>{cells}</tr>\n")
    });
    format!("<table>\n<thead><tr>{head}</tr></thead>\n<tbody>\n{}</tbody>\n</table>\n", rows.collect::<String>())
}
