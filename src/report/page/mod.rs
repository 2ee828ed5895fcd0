//! The report as one page that makes no request. It reads well without its script, which adds zoom, search and sorting.

mod chart;
mod table;

use super::digest::{Digest, Fact, WorkList};
use super::timeline::{Colour, Timeline};
use super::{Report, escape};
use crate::wording::count;

const STYLE: &str = concat!(include_str!("page.css"), include_str!("chart.css"), include_str!("print.css"));
const SCRIPT: &str =
    concat!(include_str!("axis.js"), include_str!("scale.js"), include_str!("chart.js"), include_str!("page.js"));
/// With more runs, the work lists and the critical chain start folded.
const MOST_RUNS_UNFOLDED: usize = 40;
/// With more late orders, the rest wait behind a button.
const FIRST_LATE: usize = 4;

pub fn render(report: &Report) -> String {
    let digest = Digest::new(report);
    let timeline = Timeline::with_margin(&digest, 0.012);
    let open = if report.schedule.runs().len() <= MOST_RUNS_UNFOLDED { " open" } else { "" };
    let sections = [
        summary(&digest),
        changes(&digest),
        late_orders(&timeline),
        chart::render(&timeline),
        loads(&timeline),
        work_lists(&timeline, open),
        orders(&timeline),
        stock(&timeline),
        proof(&digest),
        critical_chain(&timeline, open),
    ];
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{name}: schedule</title>
<style>
{STYLE}{past}{colours}</style>
</head>
<body>
{sections}<div id="tip" hidden></div>
<script>
{SCRIPT}</script>
</body>
</html>
"#,
        name = escape(&report.plant.name.to_string()),
        past = if report.plant.past().is_some() { include_str!("past.css") } else { "" },
        colours = (0..Colour::COUNT).map(Colour).map(colour_rule).collect::<String>(),
        sections = sections.concat(),
    )
}

fn colour_rule(colour: Colour) -> String {
    format!(".c{} {{ --fill: {}; --on-fill: {}; }}\n", colour.0, colour.hex(), colour.ink())
}

fn cards(facts: impl IntoIterator<Item = Fact>) -> String {
    let cards = facts.into_iter().map(|fact| {
        let class = if fact.is_alert { " class=\"alert\"" } else { "" };
        let (value, remark) = (escape(&fact.value), escape(&fact.remark));
        format!("<div{class}><dt>{}</dt><dd><b>{value}</b>{remark}</dd></div>\n", fact.label)
    });
    cards.collect()
}

fn summary(digest: &Digest) -> String {
    let paragraph = |class: &str, text: &String| format!("<p class=\"{class}\">{}</p>\n", escape(text));
    let cautions = digest.cautions();
    format!(
        "<header>\n<h1>{}</h1>\n<p>{}</p>\n</header>\n<dl id=\"facts\" class=\"cards\">\n{}</dl>\n{}{}",
        escape(&digest.plant.name.to_string()),
        escape(&digest.subtitle()),
        cards(digest.headlines()),
        digest.gain().map(|gain| paragraph("gain", &gain)).unwrap_or_default(),
        cautions.iter().chain(digest.report.warnings()).map(|text| paragraph("warning", text)).collect::<String>(),
    )
}

fn changes(digest: &Digest) -> String {
    const MOST_UNFOLDED: usize = 12;
    let lines = digest.change_lines();
    let items: String =
        lines.iter().map(|(label, text)| format!("<li><b>{label}</b> {}</li>\n", escape(text))).collect();
    let open = if lines.len() <= MOST_UNFOLDED { " open" } else { "" };
    let list =
        format!("<details{open}><summary>{}</summary><ul>\n{items}</ul></details>\n", count(lines.len(), "change"));
    if lines.is_empty() { String::new() } else { section("changes", "What changed", &list) }
}

fn late_orders(timeline: &Timeline) -> String {
    let digest = timeline.digest;
    if digest.late_orders.is_empty() {
        return String::new();
    }
    let all = count(digest.late_orders.len(), &format!("late {}", digest.order_noun()));
    let button = format!("<button id=\"all-late\" class=\"scripted\">Show all {all}</button>");
    format!(
        "<section id=\"late\">\n<div class=\"bar\"><h2>What is late, and why</h2>{}</div>\n{}</section>\n",
        if digest.late_orders.len() > FIRST_LATE { &button } else { "" },
        table::render(timeline, &digest.late_table(), "late-list")
    )
}

fn section(id: &str, heading: &str, content: &str) -> String {
    format!("<section id=\"{id}\">\n<div class=\"bar\"><h2>{heading}</h2></div>\n{content}</section>\n")
}

fn loads(timeline: &Timeline) -> String {
    let Some((heading, loads)) = timeline.digest.load_table() else { return String::new() };
    let heading = format!("{heading} <small>runs and setups, of the working time</small>");
    section("loads", &heading, &table::render(timeline, &loads, "heat"))
}

fn stock(timeline: &Timeline) -> String {
    let stock = timeline.digest.stock_table();
    if stock.rows.is_empty() {
        String::new()
    } else {
        section("stock", "Stock", &table::render(timeline, &stock, "items"))
    }
}

fn proof(digest: &Digest) -> String {
    let (words, facts) = (escape(&digest.assurance()), cards(digest.proof_facts()));
    section("proof", "How good is this plan?", &format!("<p>{words}</p>\n<dl class=\"cards\">\n{facts}</dl>\n"))
}

fn work_lists(timeline: &Timeline, open: &str) -> String {
    format!(
        "<section id=\"lists\">\n<div class=\"bar\"><h2>Work lists</h2>\
         <button class=\"print scripted\">Print all work lists</button></div>\n{}</section>\n",
        timeline.digest.work_lists().map(|list| work_list(timeline, list, open)).collect::<String>()
    )
}

fn work_list(timeline: &Timeline, list: WorkList, open: &str) -> String {
    let digest = timeline.digest;
    let (name, load) = (escape(&list.name), list.load);
    let Some(next) = list.next else {
        return format!("<p class=\"unused\"><b>{name}</b> {load}</p>\n");
    };
    let meter = list.percentages.map(|(producing, setups)| {
        format!("<span class=\"meter\"><i style=\"width:{producing}%\"></i><i style=\"width:{setups}%\"></i></span>")
    });
    format!(
        "<details class=\"list\"{open}>\n<summary><h3>{name}</h3><span class=\"next\">Next: {}</span>\
         <span class=\"load\">{load}{}</span></summary>\n<p class=\"sheet-title\">{}</p>\n{}\
         <button class=\"print scripted\">Print this list</button>\n</details>\n",
        escape(&next),
        meter.unwrap_or_default(),
        escape(&format!("{}: {}", digest.plant.name, digest.subtitle())),
        table::render(timeline, &list.table, "diary")
    )
}

fn orders(timeline: &Timeline) -> String {
    let digest = timeline.digest;
    format!(
        "<section id=\"orders\">\n<div class=\"bar\"><h2>{} <small id=\"order-count\">{}</small></h2></div>\n{}</section>\n",
        if digest.has_orders { "Orders" } else { "Products" },
        digest.plant.orders.len(),
        table::render(timeline, &digest.order_table(), "sortable")
    )
}

fn critical_chain(timeline: &Timeline, open: &str) -> String {
    let chain = timeline.digest.critical_chain();
    if chain.rows.is_empty() {
        return String::new();
    }
    format!(
        "<section id=\"chain\">\n<details{open}>\n<summary><h2>Critical chain <small>what sets the makespan</small></h2>\
         </summary>\n{}</details>\n</section>\n",
        table::render(timeline, &chain, "diary")
    )
}
