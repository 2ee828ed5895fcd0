//! The report as text for a planner.

use super::{Report, gantt};
use crate::wording::count;

const NARROWEST: usize = 30;
const WIDEST: usize = 500;

pub fn render(report: &Report, width: usize, colour: bool) -> String {
    let width = width.clamp(NARROWEST, WIDEST);
    let plant = &report.plant;
    let heading = |text: &str| if colour { format!("\n\x1b[1m{text}\x1b[0m") } else { format!("\n{text}") };
    let fact = |label: &str, text: String| {
        let first = format!("{label:13}");
        textwrap::fill(&text, textwrap::Options::new(width).initial_indent(&first).subsequent_indent(&" ".repeat(13)))
            + "\n"
    };
    let (status, meaning) = report.verdict();
    let (setups, setup_time) = report.setup_total(plant.machines.indices());
    let mut text = textwrap::fill(&format!("{}: {}", plant.name, report.subtitle()), width) + "\n\n";
    text += &fact("Status", format!("{status}: {meaning}"));
    text += &fact("Makespan", plant.time_text(report.makespan()));
    text += &fact("Lower bound", format!("{} ({})", plant.time_text(report.lower_bound()), report.gap_text()));
    text += &fact("Setup time", format!("{} in {}", plant.time_text(setup_time), count(setups, "setup")));
    if report.makespan() > 0.0 {
        text += &format!("\n{}", gantt::render(report, width, colour));
    }
    text += &format!("{}\n{}", heading("Products"), report.product_table().to_text("  "));
    if report.makespan() > 0.0 {
        text += &format!(
            "{}\n{}",
            heading("Critical chain: what sets the makespan"),
            report.critical_chain().to_text("  ")
        );
    }
    for (id, machine) in plant.machines.iter_enumerated() {
        text += &format!("{}: {}\n", heading(&machine.name.to_string()), report.utilisation(id));
        let work = report.work_list(id);
        if !work.rows.is_empty() {
            text += &work.to_text("  ");
        }
    }
    text
}
