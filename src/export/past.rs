//! A running plant's past, as statements.

use index_vec::index_vec;

use super::times::moment;
use crate::plant::{Done, Name, OrderId, Plant, StepId};
use crate::spelling::{quoted, spelling};
use crate::wording::exact;

/// Each keyword, and what follows it.
pub fn statements(plant: &Plant) -> Vec<(&'static str, String)> {
    let Some(past) = plant.past() else { return Vec::new() };
    let (plant, name) = (plant.written(), |name: &Name| spelling(name.as_str()));
    let operation = |order: OrderId, step: StepId| {
        let is_keyword = |step: &Name| ["from", "to"].iter().any(|keyword| keyword.eq_ignore_ascii_case(step.as_str()));
        let step =
            plant.steps[step].name.iter().map(|step| if is_keyword(step) { quoted(step.as_str()) } else { name(step) });
        [name(&plant.orders[order].name)].into_iter().chain(step).collect::<Vec<_>>().join(" ")
    };
    let mut lines: Vec<_> = past.now.iter().map(|&now| ("now", moment(plant, now))).collect();
    let mut sums = index_vec![None; plant.operations().count()];
    for piece in &past.done {
        let sum: &mut Done =
            sums[plant.operation_at(piece.order, piece.step)].get_or_insert(Done { volume: 0.0, ..*piece });
        sum.volume += piece.volume;
        sum.reported = piece.reported.or(sum.reported);
        sum.start = sum.start.into_iter().chain(piece.start).reduce(f64::min);
        sum.end = sum.end.into_iter().chain(piece.end).reduce(f64::max);
    }
    for Done { order, step, volume, start, end, reported, .. } in sums.into_iter().flatten() {
        let times = [("from", start), ("to", end)]
            .map(|(keyword, time)| time.map(|time| format!(" {keyword} {}", moment(plant, time))));
        // Otherwise that figure would be news again tomorrow, and undo the work since.
        let reported = reported
            .filter(|&figure| figure != volume)
            .map_or(String::new(), |figure| format!(" reported {}", exact(figure)));
        lines.push((
            "done",
            format!(
                "{} {}{}{reported}",
                operation(order, step),
                exact(volume),
                times.map(Option::unwrap_or_default).concat()
            ),
        ));
    }
    for run in &past.fixed {
        let (order, tech) = (name(&plant.orders[run.order].name), name(&plant.techs[run.tech].name));
        let text = format!("{order} {tech} from {} to {}", moment(plant, run.start), moment(plant, run.end));
        lines.push((if run.is_under_way { "running" } else { "frozen" }, text));
    }
    for &(machine, time) in &past.setups {
        lines.push(("frozen", format!("setup {} at {}", name(&plant.machines[machine].name), moment(plant, time))));
    }
    let waived = plant.operations().filter(|&(order, step)| past.waived.contains(&plant.operation_at(order, step)));
    lines.extend(waived.map(|(order, step)| ("waive", operation(order, step))));
    lines
}
