//! `triangle`, (12)-(21): smaller, and right only under the triangle inequality. (21) is the domain of w.

use std::io;

use super::EventModel;
use crate::milp::Rows;

pub fn rows(model: &EventModel<'_>, rows: &mut Rows<'_>) -> io::Result<()> {
    model.finish_by_makespan("c13", rows)?;
    model.one_technology_at_a_time("c14", rows)?;
    events_in_order(model, rows)?;
    setup_after_previous_event(model, rows)?;
    start_not_negative_if_run(model, rows)?;
    model.finish_after_start("c18", rows)?;
    model.length_only_if_run("c19", rows)?;
    model.meet_volumes("c20", rows)
}

/// (15): S_u,n+1 >= F_un
fn events_in_order(model: &EventModel<'_>, rows: &mut Rows<'_>) -> io::Result<()> {
    let mut cells = model.cells().filter(|&(_, n)| n + 1 < model.events);
    cells.try_for_each(|(u, n)| rows.at_least("c15", [(model.s(u, n + 1), 1.0), (model.f(u, n), -1.0)], 0.0))
}

/// (16): S_u,n+1 >= F_qn + s_lqu w_u,n+1 - B (1 - w_u,n+1)
fn setup_after_previous_event(model: &EventModel<'_>, rows: &mut Rows<'_>) -> io::Result<()> {
    let b = model.big_m;
    for machine in &model.plant.machines {
        for (q_slot, &q) in machine.techs.iter().enumerate() {
            for (&u, &setup) in machine.techs.iter().zip(machine.times_from(q_slot).iter()).filter(|&(&u, _)| u != q) {
                for n in 0..model.events - 1 {
                    let terms = [(model.s(u, n + 1), 1.0), (model.f(q, n), -1.0), (model.w(u, n + 1), -(setup + b))];
                    rows.short_at_least("c16", &terms, -b)?;
                }
            }
        }
    }
    Ok(())
}

/// (17): S_un >= -B (1 - w_un)
fn start_not_negative_if_run(model: &EventModel<'_>, rows: &mut Rows<'_>) -> io::Result<()> {
    let b = model.big_m;
    model.cells().try_for_each(|(u, n)| rows.at_least("c17", [(model.s(u, n), 1.0), (model.w(u, n), -b)], -b))
}
