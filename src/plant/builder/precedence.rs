//! Which orders come after which.

use index_vec::index_vec;

use super::{Flaw, PlantBuilder};
use crate::plant::{After, Lag, OrderId};
use crate::wording::excerpt;

/// A product's name stands for all its orders, so a short file can ask for the square of its length.
const MOST_PRECEDENCES: usize = 10_000_000;

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    Ahead,
    OnPath,
    Done,
}

impl PlantBuilder {
    /// Once for an order. [`Self::find_cycle`] must follow the last call.
    pub fn set_after(&mut self, order: OrderId, mut earlier: Vec<OrderId>, lag: Lag) -> Result<(), Flaw> {
        earlier.sort_unstable();
        earlier.dedup();
        self.precedences += earlier.len();
        if self.precedences > MOST_PRECEDENCES {
            let message = format!("`after` joins more than {MOST_PRECEDENCES} pairs of orders");
            return Err(Flaw::new(message, "name single orders, not products with many"));
        }
        let lag = if earlier.is_empty() { Lag::default() } else { lag };
        lag.check()?;
        self.plant.rules.after[order] = After { orders: earlier, lag };
        Ok(())
    }

    /// An order that comes after itself, and the way round.
    pub fn find_cycle(&self) -> Option<(OrderId, Flaw)> {
        let after = &self.plant.rules.after;
        let mut visits = index_vec![Visit::Ahead; after.len()];
        for root in after.indices() {
            // Each order, with the number of its predecessors that have been followed.
            let mut path = vec![(root, 0)];
            while let Some((order, followed)) = path.pop() {
                let next = after[order].orders.get(followed).filter(|_| visits[order] != Visit::Done);
                let Some(&earlier) = next else {
                    visits[order] = Visit::Done;
                    continue;
                };
                visits[order] = Visit::OnPath;
                path.push((order, followed + 1));
                match visits[earlier] {
                    Visit::Ahead => path.push((earlier, 0)),
                    Visit::OnPath => {
                        let cycle = path.iter().map(|&(order, _)| order).skip_while(|&order| order != earlier);
                        return Some((earlier, self.describe_cycle(&cycle.collect::<Vec<_>>())));
                    }
                    Visit::Done => {}
                }
            }
        }
        None
    }

    fn describe_cycle(&self, cycle: &[OrderId]) -> Flaw {
        const MOST_SHOWN: usize = 20;
        let name = |&order: &OrderId| excerpt(self.plant.orders[order].name.as_str());
        let mut names: Vec<String> = cycle.iter().take(MOST_SHOWN).map(name).collect();
        names.extend((cycle.len() > MOST_SHOWN).then(|| format!("{} more", cycle.len() - MOST_SHOWN)));
        names.push(name(&cycle[0]));
        let help = "none of them could start first; a product's name stands for all its orders";
        Flaw::new(format!("`after` runs in a cycle: {}", names.join(" after ")), help)
    }
}
