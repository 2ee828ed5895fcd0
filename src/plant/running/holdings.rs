//! What the fixed runs leave of machines and resources.

use super::Past;
use crate::plant::builder::{NewTech, PlantBuilder, Terms};
use crate::plant::{Calendar, Interval, Name, Need, Pace, Plant, Speed, TimeWindow};

/// Each machine is free, and set for its last fixed run, when that ends. Each stretch in which a fixed run or its
/// setup holds a resource becomes an order with a fixed start that needs no machine.
pub fn fix_machines_and_resources(plant: &mut Plant, past: &Past) {
    let mut holdings = Vec::new();
    for run in &past.fixed {
        let span = Interval { start: run.start, end: run.end };
        holdings.extend(held(plant, &plant.techs[run.tech].needs, plant.calendar_of(run.tech), span));
        for machine in plant.techs[run.tech].machines.clone() {
            let (free, calendar) = (plant.rules.available[machine], plant.setup_calendar_of(machine));
            let work = plant.machines[machine].changeover_from(plant.rules.initial[machine], run.tech).time();
            let own_start = past.setups.iter().rfind(|&&(at, time)| at == machine && free <= time && time < run.start);
            let setup = calendar.place(own_start.map_or(free, |setup| setup.1), work, true);
            if setup.end.is_finite() {
                let span = Interval { start: setup.start.max(past.now.unwrap_or(0.0)), ..setup };
                holdings.extend(held(plant, &plant.rules.crew[machine], calendar, span));
            }
            (plant.rules.initial[machine], plant.rules.available[machine]) = (Some(run.tech), run.end.max(free));
        }
    }
    for (need, span) in holdings {
        let (name, calendar) = (&plant.resources[need.resource].name, plant.resources[need.resource].calendar.clone());
        let name = Name::new(format!("fixed use {} of {}", plant.orders.len(), name.as_str()));
        let Some(start) = calendar.stretches_between(span.start, span.end).next().map(|first| first.start) else {
            continue;
        };
        let pace = Pace { speed: Speed::Takes(calendar.work_between(span.start, span.end)), plus: 0.0 };
        let tech = NewTech { name, pace, machines: Vec::new(), needs: vec![need], min_volume: 0.0 };
        let terms = Terms { window: TimeWindow { at: Some(start), ..TimeWindow::OPEN }, ..Terms::FREE };
        PlantBuilder::append_job(plant, tech, calendar, terms);
    }
}

fn held(plant: &Plant, needs: &[Need], calendar: &Calendar, span: Interval) -> Vec<(Need, Interval)> {
    let stretches = |need: Need| match plant.resources[need.resource].is_kept {
        true => vec![span],
        false => calendar.stretches_between(span.start, span.end).collect(),
    };
    let all = needs.iter().flat_map(|&need| stretches(need).into_iter().map(move |stretch| (need, stretch)));
    all.filter(|(_, stretch)| stretch.length() > 1e-12 * stretch.end).collect()
}
