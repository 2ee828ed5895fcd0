//! Orders that have routings of their own. Each is a product to the plant.

use super::{Catalog, Entry};
use crate::input::statement::Word;
use crate::input::text::names::loose_form;
use crate::input::text::table::Cell;

impl Catalog {
    /// The product that stands for an order's own routing. It is called like the order, if that name is free.
    pub fn job(&mut self, order: &Word, product: Option<&Cell>) -> usize {
        self.jobs.get(&order.text).unwrap_or_else(|| {
            let is_own = product.is_some_and(|cell| cell.bare() == order.text);
            let is_taken = (self.labels.mentions(&order.text) && !is_own) || self.products.mentions(&order.text);
            let text = if is_taken { format!("job {}", order.text) } else { order.text.clone() };
            self.add_product(&Word { text, span: order.span.clone() }).is_job = true;
            self.jobs.insert(&order.text, self.entries.len() - 1);
            self.entries.len() - 1
        })
    }

    pub fn set_job_of(&mut self, job: usize, product: Word) {
        self.jobs_of.entry(loose_form(&product.text)).or_default().push(job);
        self.entries[job].job_of = Some(product);
    }

    /// The positions of the plant's product of that name, and of the jobs for it.
    pub fn positions_made_as(&self, product: &str) -> Vec<usize> {
        let mut positions = self.jobs_of.get(&loose_form(product)).cloned().unwrap_or_default();
        let own = self.products.get(product).or(self.jobs.get(product).filter(|_| positions.is_empty()));
        positions.extend(own.filter(|own| self.entries[*own].is_declared && !positions.contains(own)));
        positions
    }

    pub fn made_as(&self, product: &str) -> impl Iterator<Item = &Entry> {
        self.positions_made_as(product).into_iter().map(|position| &self.entries[position])
    }
}
