//! The two event-point formulations of Kovalenko (2013). Numbers in brackets are its equations.

mod general;
mod triangle;

use std::io;

use index_vec::IndexVec;

use super::layout::{Extent, Layout, RunColumns};
use crate::milp::{Column, ColumnId, Columns, Domain, Milp, Rows};
use crate::model::size::Size;
use crate::plant::{Plant, ProductId, TechId};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Variant {
    General,
    Triangle,
}

pub struct EventModel<'a> {
    plant: &'a Plant,
    variant: Variant,
    events: usize,
    big_m: f64,
    /// D_i, the time that each product takes on its slowest technology.
    longest: IndexVec<ProductId, f64>,
    columns: Columns,
}

impl<'a> EventModel<'a> {
    pub fn new(plant: &'a Plant, variant: Variant, events: usize) -> Self {
        let longest: IndexVec<ProductId, f64> = (plant.products.iter())
            .map(|product| product.techs.iter().map(|&u| plant.full_length(u)).fold(0.0, f64::max))
            .collect();
        let horizon = longest.iter().sum::<f64>() + (plant.products.len() - 1) as f64 * plant.longest_setup();
        // The paper takes H alone, which is too small to switch off a row with a setup in it.
        let big_m = horizon + plant.longest_setup();
        let time = match variant {
            Variant::General => Domain::NON_NEGATIVE,
            Variant::Triangle => Domain::FREE,
        };
        let mut columns = Columns::new();
        for (letter, domain) in [("w", Domain::Binary), ("s", time), ("f", time)] {
            for u in 1..=plant.techs.len() {
                columns.extend((1..=events).map(|n| Column { name: format!("{letter}_{u}_{n}"), domain }));
            }
        }
        columns.push(Column { name: "cmax".into(), domain: Domain::NON_NEGATIVE });
        Self { plant, variant, events, big_m, longest, columns }
    }

    /// The number of rows and the size, without building anything.
    pub fn size(plant: &Plant, variant: Variant, events: usize) -> (f64, Size) {
        let (n, d) = (events as f64, plant.techs.len() as f64);
        let loads = || plant.machines.iter().map(|machine| machine.techs.len() as f64);
        let once = f64::from(!plant.preemptive);
        let shared_rows = 3.0 * d * n + plant.machines.len() as f64 * n + plant.products.len() as f64 + once * d;
        let shared_nonzeros = (9.0 + once) * d * n + n * loads().sum::<f64>();
        let (rows, nonzeros) = match variant {
            Variant::General => {
                let rows = n * (n - 1.0) / 2.0 * loads().map(|k| k * k).sum::<f64>();
                (rows, 4.0 * rows + n * (n - 1.0) * (n - 2.0) / 6.0 * loads().map(|k| k * k * k).sum::<f64>())
            }
            Variant::Triangle => {
                let setups = (n - 1.0) * loads().map(|k| k * (k - 1.0)).sum::<f64>();
                let others = d * n + d * (n - 1.0);
                (setups + others, 3.0 * setups + 2.0 * others)
            }
        };
        let rows = shared_rows + rows;
        (rows, Size::streamed(3.0 * d * n, rows, (shared_nonzeros + nonzeros).max(rows)))
    }

    pub fn layout(&self) -> Layout {
        let run = |(u, n): (TechId, usize)| RunColumns {
            technology: u.index(),
            order: None,
            used: self.w(u, n).index(),
            start: Some(self.s(u, n).index()),
            extent: Extent::End(self.f(u, n).index()),
            event: Some(n + 1),
        };
        Layout { big_m: self.big_m, runs: self.cells().map(run).collect(), ..Layout::default() }
    }

    fn cells(&self) -> impl Iterator<Item = (TechId, usize)> {
        self.plant.techs.indices().flat_map(|u| (0..self.events).map(move |n| (u, n)))
    }

    fn column(&self, block: usize, u: TechId, n: usize) -> ColumnId {
        ColumnId::new((block * self.plant.techs.len() + u.index()) * self.events + n)
    }

    fn w(&self, u: TechId, n: usize) -> ColumnId {
        self.column(0, u, n)
    }

    fn s(&self, u: TechId, n: usize) -> ColumnId {
        self.column(1, u, n)
    }

    fn f(&self, u: TechId, n: usize) -> ColumnId {
        self.column(2, u, n)
    }

    /// (3), (13): F_un <= Cmax
    fn finish_by_makespan(&self, family: &'static str, rows: &mut Rows<'_>) -> io::Result<()> {
        self.cells().try_for_each(|(u, n)| rows.at_most(family, [(self.f(u, n), 1.0), (self.objective(), -1.0)], 0.0))
    }

    /// (4), (14): sum over u in K_l of w_un <= 1
    fn one_technology_at_a_time(&self, family: &'static str, rows: &mut Rows<'_>) -> io::Result<()> {
        for machine in &self.plant.machines {
            for n in 0..self.events {
                rows.at_most(family, machine.techs.iter().map(|&u| (self.w(u, n), 1.0)), 1.0)?;
            }
        }
        Ok(())
    }

    /// (6), (18): F_un >= S_un
    fn finish_after_start(&self, family: &'static str, rows: &mut Rows<'_>) -> io::Result<()> {
        self.cells().try_for_each(|(u, n)| rows.at_least(family, [(self.f(u, n), 1.0), (self.s(u, n), -1.0)], 0.0))
    }

    /// (7), (19): F_un - S_un <= D_i w_un
    fn length_only_if_run(&self, family: &'static str, rows: &mut Rows<'_>) -> io::Result<()> {
        self.cells().try_for_each(|(u, n)| {
            let longest = self.longest[self.plant.techs[u].product];
            rows.at_most(family, [(self.f(u, n), 1.0), (self.s(u, n), -1.0), (self.w(u, n), -longest)], 0.0)
        })
    }

    /// (8), (20): sum over n, u in U_i of a_u (F_un - S_un) >= V_i
    fn meet_volumes(&self, family: &'static str, rows: &mut Rows<'_>) -> io::Result<()> {
        self.plant.products.iter().try_for_each(|product| {
            let terms = product.techs.iter().flat_map(|&u| {
                let rate = self.plant.techs[u].pace.rate().expect("the paper's models refuse fixed times");
                (0..self.events).flat_map(move |n| [(self.f(u, n), rate), (self.s(u, n), -rate)])
            });
            rows.at_least(family, terms, product.volume)
        })
    }

    /// (11): sum over n of w_un <= 1
    fn run_at_most_once(&self, rows: &mut Rows<'_>) -> io::Result<()> {
        let mut techs = self.plant.techs.indices();
        techs.try_for_each(|u| rows.at_most("c11", (0..self.events).map(|n| (self.w(u, n), 1.0)), 1.0))
    }
}

impl Milp for EventModel<'_> {
    fn columns(&self) -> &Columns {
        &self.columns
    }

    fn rows(&self, rows: &mut Rows<'_>) -> io::Result<()> {
        match self.variant {
            Variant::General => general::rows(self, rows)?,
            Variant::Triangle => triangle::rows(self, rows)?,
        }
        if self.plant.preemptive { Ok(()) } else { self.run_at_most_once(rows) }
    }
}
