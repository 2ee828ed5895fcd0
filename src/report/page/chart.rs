//! The page's Gantt chart. Everything is placed in percent of its row, so zooming only widens the rows.

use crate::plant::{Epoch, Interval};
use crate::report::escape;
use crate::report::timeline::{FlagRow, Gauge, Lane, Mark, MarkKind, Symbol, Timeline};
use crate::schedule::RunId;
use crate::wording::exact;

/// The script replaces these with as many as the screen has room for.
const TICKS_WITHOUT_SCRIPT: usize = 7;
const FOLD_SWITCH: &str =
    r#"<label class="switch scripted"><input id="fold" type="checkbox" checked autocomplete="off"> Fold stops</label>"#;
const MOST_TALL_ROWS: usize = 14;

pub fn render(timeline: &Timeline) -> String {
    let digest = timeline.digest;
    let lanes = timeline.lanes();
    let is_dense = lanes.len() > MOST_TALL_ROWS;
    let lanes = lanes.iter().map(|lane| {
        row("lane", &lane.name, &lane.marks.iter().map(|&each| mark(timeline, lane, each)).collect::<String>())
    });
    let corners = timeline.folds.corners.iter().map(|&(time, share)| format!("[{},{}]", exact(time), exact(share)));
    let is_folded = !timeline.folds.spans.is_empty();
    let flag_rows = timeline.flag_rows();
    let left_out = timeline.stops_left_out().into_iter().chain(flag_rows.iter().filter_map(|row| row.left_out(0)));
    let shape = [(digest.has_orders, "campaigns"), (is_dense, "dense")];
    format!(
        r#"<section id="plan">
<div class="bar"><h2>Plan</h2>
<input id="find" class="scripted" type="search" placeholder="Find {wanted}" aria-label="Find {wanted}" autocomplete="off">
{switch}<span class="zoom scripted"><button id="zoom-out" aria-label="Zoom out">&minus;</button><button id="zoom-in" aria-label="Zoom in">+</button><button id="zoom-fit">Fit</button></span></div>
<div id="chart" class="{shape}" tabindex="0" role="group" aria-label="Gantt chart" data-from="{from}" data-to="{to}"{clock}{folds}><div id="rows">
{axis}{lanes}{gauges}{flags}<div id="lines">{milestones}</div>
</div></div>
<div id="found" aria-live="polite" hidden></div>
<p class="legend">{legend}</p>
<p class="hint"><span id="unlabelled"></span>{left_out}<span class="scripted">Drag to pan. Pinch, or hold Ctrl and scroll, to zoom. Click a run to see its {noun}.</span></p>
</section>
"#,
        wanted = if digest.has_orders { "an order" } else { "a product" },
        noun = digest.order_noun(),
        shape = shape.iter().filter(|class| class.0).map(|class| class.1).collect::<Vec<_>>().join(" "),
        from = exact(timeline.span.start),
        to = exact(timeline.span.end),
        clock = digest.times.epoch.and_then(|epoch| clock(epoch, timeline.span)).unwrap_or_default(),
        switch = if is_folded { FOLD_SWITCH } else { "" },
        folds = if is_folded {
            format!(" data-folds=\"[{}]\"", corners.collect::<Vec<_>>().join(","))
        } else {
            String::new()
        },
        gauges = timeline.gauges().iter().map(|each| gauge(timeline, each)).collect::<String>(),
        axis = axis(timeline),
        lanes = lanes.collect::<String>(),
        flags = flag_rows.iter().map(|each| flags(timeline, each)).collect::<String>(),
        milestones = milestones(timeline),
        legend = timeline.legend().iter().map(legend_entry).collect::<String>(),
        left_out = left_out.map(|text| format!("Left out: {text}. ")).collect::<String>(),
    )
}

fn row(class: &str, name: &str, content: &str) -> String {
    let name = escape(name);
    format!(
        "<div class=\"{class}\"><div class=\"name\" title=\"{name}\"><span>{name}</span></div><div class=\"track\">\n{content}</div></div>\n"
    )
}

fn left(timeline: &Timeline, time: f64) -> String {
    format!("left:{}%", percent(timeline.share(time)))
}

fn place(timeline: &Timeline, span: Interval) -> String {
    format!("{};width:{}%", left(timeline, span.start), percent(timeline.share(span.end) - timeline.share(span.start)))
}

/// Fine enough for the greatest zoom.
fn percent(share: f64) -> f64 {
    (share * 1e7).round() / 1e5
}

fn axis(timeline: &Timeline) -> String {
    let digest = timeline.digest;
    let ticks = timeline.ticks(TICKS_WITHOUT_SCRIPT).into_iter();
    let ticks = ticks.map(|(time, label)| format!("<i class=\"tick\" style=\"{}\">{label}</i>", left(timeline, time)));
    let unit = digest.plant.time_unit.as_ref().filter(|_| digest.times.epoch.is_none());
    row("axis", &unit.map(ToString::to_string).unwrap_or_default(), &ticks.collect::<String>())
}

/// For the script: the milliseconds in a unit of time, and what the clock shows at the chart's start
/// and after each change, in milliseconds since 1970.
fn clock(epoch: &Epoch, span: Interval) -> Option<String> {
    let start = epoch.date_at(span.start)?;
    let changes =
        start.time_zone().following(start.timestamp()).map(|change| epoch.time_of_instant(change.timestamp()));
    let settings = [span.start].into_iter().chain(changes.take_while(|&time| time < span.end)).filter_map(|time| {
        let date = epoch.date_at(time)?;
        Some(format!(
            "[{},{}]",
            exact(time),
            date.timestamp().as_millisecond() + i64::from(date.offset().seconds()) * 1000
        ))
    });
    let settings = settings.collect::<Vec<_>>().join(",");
    Some(format!(" data-unit=\"{}\" data-clock=\"[{settings}]\"", epoch.unit().seconds() * 1e3))
}

fn mark(timeline: &Timeline, lane: &Lane, mark: Mark) -> String {
    let digest = timeline.digest;
    let of_run = |class: &str, run: RunId| {
        let (colour, order) = (timeline.run_colour(run).0, digest.run(run).order.index());
        format!("class=\"{class} c{colour}\" data-order=\"{order}\" data-run=\"{}\"", run.index())
    };
    let (attributes, label) = match mark.kind {
        MarkKind::Stop => ("class=\"stop\"".into(), None),
        MarkKind::Done(_) => ("class=\"done\"".into(), None),
        MarkKind::Frozen(run) => (of_run("frozen", run), None),
        MarkKind::Setup { .. } => ("class=\"setup\"".into(), None),
        MarkKind::Work(run) => (of_run("run", run), Some(&digest.plant.orders[digest.run(run).order].name)),
        MarkKind::Pause(run) => (of_run("pause", run), None),
        MarkKind::PassThrough(run) => (of_run("run pass-through", run), None),
        MarkKind::Overdue(run) => (of_run("overdue", run), None),
        MarkKind::Campaign(product) => ("class=\"campaign\"".into(), Some(&digest.plant.products[product].name)),
    };
    let label = label.map(|name| format!("<span>{}</span>", escape(&name.to_string()))).unwrap_or_default();
    let (place, tip) = (place(timeline, mark.span), escape(&timeline.tip(lane, mark)));
    format!("<i {attributes} style=\"{place}\" title=\"{tip}\">{label}</i>\n")
}

fn gauge(timeline: &Timeline, gauge: &Gauge) -> String {
    let levels = gauge.levels.iter().filter(|&&(_, level)| gauge.is_stock || level > 0.0).map(|&(span, level)| {
        let (place, tip) = (place(timeline, span), escape(&timeline.gauge_tip(gauge, (span, level))));
        format!(
            "<i class=\"level\" style=\"{place};--level:{:.1}%\" title=\"{tip}\"></i>\n",
            100.0 * gauge.height(level)
        )
    });
    let content = format!("<b>{}</b>{}", gauge.scale_text(), levels.collect::<String>());
    row(if gauge.is_stock { "gauge stock" } else { "gauge" }, &gauge.name, &content)
}

/// The script gives each flag the longest of its labels that fits.
fn flags(timeline: &Timeline, flag_row: &FlagRow) -> String {
    let flags = flag_row.flags.iter().map(|flag| {
        format!(
            "<i class=\"flag{}\" style=\"{}\" title=\"{}\" data-orders=\"{}\" data-labels=\"{}\"></i>\n",
            if flag.is_missed { " missed" } else { "" },
            left(timeline, flag.time),
            escape(&flag.tip),
            flag.orders,
            escape(&flag.labels.join("\n"))
        )
    });
    if flag_row.flags.is_empty() {
        String::new()
    } else {
        row("flags", flag_row.kind.heading(), &flags.collect::<String>())
    }
}

fn milestones(timeline: &Timeline) -> String {
    let line = |class: &str, time: f64| format!("<i class=\"{class}\" style=\"{}\"></i>", left(timeline, time));
    let bound = timeline.bound().map(|bound| line("bound", bound));
    let now = timeline.now().map(|now| line("now", now)).unwrap_or_default();
    let folds =
        timeline.folds.spans.iter().map(|&fold| format!("<i class=\"fold\" style=\"{}\"></i>", place(timeline, fold)));
    folds.collect::<String>() + &line("end", timeline.digest.schedule.makespan()) + &bound.unwrap_or_default() + &now
}

fn legend_entry((symbol, label): &(Symbol, String)) -> String {
    let class = match symbol {
        Symbol::Product(colour) => format!("product c{}", colour.0),
        Symbol::Setup => "setup".into(),
        Symbol::Stop => "stop".into(),
        Symbol::Fold => "fold".into(),
        Symbol::Pause => "pause".into(),
        Symbol::Late => "overdue".into(),
        Symbol::PassThrough => "pass-through".into(),
        Symbol::Bound => "bound".into(),
        Symbol::Now => "now".into(),
        Symbol::Done => "done".into(),
        Symbol::Frozen => "frozen".into(),
        Symbol::None => return format!("<span>{}</span>", escape(label)),
    };
    format!("<span><i class=\"{class}\"></i>{}</span>", escape(label))
}
