//! `general`, (2)-(10): right for any setups. (9) and (10) are the columns' domains.

use std::io;

use super::EventModel;
use crate::milp::Rows;

pub fn rows(model: &EventModel<'_>, rows: &mut Rows<'_>) -> io::Result<()> {
    model.finish_by_makespan("c3", rows)?;
    model.one_technology_at_a_time("c4", rows)?;
    setup_between_neighbours(model, rows)?;
    model.finish_after_start("c6", rows)?;
    model.length_only_if_run("c7", rows)?;
    model.meet_volumes("c8", rows)
}

/// (5): S_un >= F_qr + s_lqu - B (2 - w_un - w_qr + sum over p in K_l, r < j < n of w_pj)
fn setup_between_neighbours(model: &EventModel<'_>, rows: &mut Rows<'_>) -> io::Result<()> {
    let b = model.big_m;
    for machine in &model.plant.machines {
        for (q_slot, &q) in machine.techs.iter().enumerate() {
            for (&u, &setup) in machine.techs.iter().zip(machine.times_from(q_slot).iter()) {
                for (r, n) in (1..model.events).flat_map(|n| (0..n).map(move |r| (r, n))) {
                    let pair = [(model.s(u, n), 1.0), (model.f(q, r), -1.0), (model.w(u, n), -b), (model.w(q, r), -b)];
                    let between = (r + 1..n).flat_map(|j| machine.techs.iter().map(move |&p| (model.w(p, j), b)));
                    rows.at_least("c5", pair.into_iter().chain(between), setup - 2.0 * b)?;
                }
            }
        }
    }
    Ok(())
}
