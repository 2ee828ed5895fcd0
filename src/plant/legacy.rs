//! TEMPORARY: the view of a plant in which each product is its one order. Delete with its last caller.

use super::{OrderId, Plant, Product, ProductId, TechId, TimeWindow};

impl Plant {
    pub(crate) fn legacy_order(&self, product: ProductId) -> OrderId {
        self.products[product].orders[0]
    }

    pub(crate) fn legacy_lot(&self, tech: TechId, work: f64) -> crate::schedule::Lot {
        crate::schedule::Lot { order: self.legacy_order(self.techs[tech].product), tech, work }
    }

    pub(crate) fn min_length(&self, tech: TechId) -> f64 {
        self.min_work(tech)
    }

    pub(crate) fn run_length(&self, tech: TechId, share: f64) -> f64 {
        (share * self.full_length(tech)).max(self.min_work(tech))
    }

    pub(crate) fn window(&self, tech: TechId) -> TimeWindow {
        self.rules.window[self.legacy_order(self.techs[tech].product)]
    }

    pub(crate) fn demanded(&self) -> impl Iterator<Item = (ProductId, &Product)> {
        self.products.iter_enumerated().filter(|(_, product)| product.volume > 0.0)
    }
}
