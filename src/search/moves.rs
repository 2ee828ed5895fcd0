//! Random changes to a plan. Each keeps the volumes, `split no` and the limit on runs.

use super::clock::{Clock, Opening};
use super::tables::{Piece, Tables};
use crate::plant::{Plant, ProductId, TechId};
use crate::random::Random;

pub struct Mover<'a> {
    plant: &'a Plant,
    tables: &'a Tables,
    pub clock: Clock<'a>,
    pub random: Random,
    /// The makespan to beat.
    pub target: f64,
    /// How far a place may be from the best and still be chosen.
    pub noise: f64,
    homeless: Vec<ProductId>,
}

impl<'a> Mover<'a> {
    pub fn new(plant: &'a Plant, tables: &'a Tables, seed: u64) -> Self {
        Self {
            plant,
            tables,
            clock: Clock::new(tables),
            random: Random::new(seed),
            target: 0.0,
            noise: 0.0,
            homeless: Vec::new(),
        }
    }

    /// Each product in one run, on a random one of its quickest technologies, where it fits best.
    pub fn construct(&mut self, is_hurried: impl Fn(u64) -> bool) -> Vec<Piece> {
        let mut products: Vec<ProductId> = self.plant.demanded().map(|(id, _)| id).collect();
        self.random.shuffle(&mut products);
        products.sort_by(|&a, &b| {
            self.plant.rules.window[a.index()].deadline.total_cmp(&self.plant.rules.window[b.index()].deadline)
        });
        let mut plan = Vec::new();
        for product in products {
            let techs = &self.plant.products[product].techs;
            let length = |tech| self.tables.length(Piece { tech, share: 1.0 });
            if is_hurried(self.clock.work) {
                let quickest = techs.iter().copied().min_by(|&a, &b| length(a).total_cmp(&length(b)));
                plan.extend(quickest.map(|tech| Piece { tech, share: 1.0 }));
                continue;
            }
            let openings = techs
                .iter()
                .map(|&tech| (tech, self.clock.best_opening(&plan, tech, self.target, self.noise, &mut self.random)));
            let best =
                openings.min_by(|(a, at_a), (b, at_b)| (at_a.chain + length(*a)).total_cmp(&(at_b.chain + length(*b))));
            best.into_iter().for_each(|(tech, opening)| plan.insert(opening.position, Piece { tech, share: 1.0 }));
        }
        plan
    }

    /// Returns whether the plan changed. It must not be empty.
    pub fn change(&mut self, plan: &mut Vec<Piece>) -> bool {
        let position = self.random.below(plan.len());
        match self.random.below(100) {
            0..35 => self.remake_products(plan, position),
            35..49 => self.reinsert(plan, position),
            49..58 => self.move_block(plan, position),
            58..67 => self.swap(plan, position),
            67..78 => self.split(plan, position),
            78..89 => self.balance(plan, position),
            89..96 => self.dissolve(plan, position),
            _ => self.add_pass_through(plan),
        }
    }

    fn product(&self, piece: Piece) -> ProductId {
        self.tables.techs[piece.tech].product
    }

    fn may_add(&self, plan: &[Piece], tech: TechId) -> bool {
        let table = &self.tables.techs[tech];
        plan.iter().filter(|piece| piece.tech == tech).count() < table.most_runs
            && (table.may_split || plan.iter().all(|&piece| piece.tech == tech || self.product(piece) != table.product))
    }

    /// A random technology of `product` that may run once more.
    fn spare_tech(&mut self, plan: &[Piece], product: ProductId) -> Option<TechId> {
        let techs = &self.plant.products[product].techs;
        let first = self.random.below(techs.len());
        (0..techs.len()).map(|offset| techs[(first + offset) % techs.len()]).find(|&tech| self.may_add(plan, tech))
    }

    /// Another random piece of the same product.
    fn sibling(&mut self, plan: &[Piece], position: usize) -> Option<usize> {
        let first = self.random.below(plan.len());
        (first..plan.len())
            .chain(0..first)
            .find(|&other| other != position && self.product(plan[other]) == self.product(plan[position]))
    }

    fn opening(&mut self, plan: &[Piece], tech: TechId) -> Opening {
        self.clock.best_opening(plan, tech, self.target, self.noise, &mut self.random)
    }

    /// Takes out a few products and puts them back one by one.
    fn remake_products(&mut self, plan: &mut Vec<Piece>, mut position: usize) -> bool {
        let count = 1 + self.random.below(3);
        while self.homeless.len() < count && !plan.is_empty() {
            let product = self.product(plan[position.min(plan.len() - 1)]);
            plan.retain(|&piece| self.product(piece) != product);
            self.homeless.push(product);
            position = if self.random.below(2) == 0 { position } else { self.random.below(plan.len()) };
        }
        while let Some(product) = self.homeless.pop() {
            if self.plant.products[product].volume > 0.0 {
                self.pour(plan, product);
            }
        }
        true
    }

    /// Adds runs that make all of a product: some that just fill an opening, and one with the rest.
    fn pour(&mut self, plan: &mut Vec<Piece>, product: ProductId) {
        let (mut rest, mut last) = (1.0, 0);
        // Mostly just under the makespan to beat.
        let brim = self.target * (1.0 - 0.1 * self.random.unit().powi(3));
        while let Some(tech) = self.spare_tech(plan, product) {
            let opening = self.opening(plan, tech);
            let fits = (brim - opening.chain) / self.tables.techs[tech].full_length;
            let share = if fits > 0.0 && fits < rest && self.random.below(2) == 0 { fits } else { rest };
            plan.insert(opening.position, Piece { tech, share });
            (rest, last) = (rest - share, opening.position);
            if rest == 0.0 {
                return;
            }
        }
        plan[last].share += rest;
    }

    /// Moves one piece to its best place, perhaps on another technology.
    fn reinsert(&mut self, plan: &mut Vec<Piece>, position: usize) -> bool {
        let mut piece = plan.remove(position);
        if self.random.below(2) == 0 {
            piece.tech = self.spare_tech(plan, self.product(piece)).unwrap_or(piece.tech);
        }
        let opening = self.opening(plan, piece.tech);
        plan.insert(opening.position, piece);
        true
    }

    fn move_block(&mut self, plan: &mut [Piece], position: usize) -> bool {
        let other = self.random.below(plan.len());
        let block = &mut plan[position.min(other)..=position.max(other)];
        match self.random.below(4) {
            0 => block.reverse(),
            1 => block.rotate_left(1),
            2 => block.rotate_right(1),
            _ => block.rotate_left(self.random.below(block.len())),
        }
        position != other
    }

    fn swap(&mut self, plan: &mut [Piece], position: usize) -> bool {
        let other = self.random.below(plan.len());
        plan.swap(position, other);
        position != other
    }

    /// Gives part of a piece to a new run.
    fn split(&mut self, plan: &mut Vec<Piece>, position: usize) -> bool {
        let product = self.product(plan[position]);
        let Some(tech) = self.spare_tech(plan, product).filter(|_| plan[position].share > 0.0) else { return false };
        let whole = plan[position].share;
        // The place is chosen as if the piece had shrunk already.
        plan[position].share *= self.random.unit();
        let opening = self.opening(plan, tech);
        plan[position].share = whole;
        plan.insert(opening.position, Piece { tech, share: 0.0 });
        let source = position + usize::from(opening.position <= position);
        self.even_out(plan, source, opening.position);
        if plan[opening.position].share == 0.0 {
            let share = whole * self.random.unit();
            transfer(plan, source, opening.position, share);
        }
        true
    }

    /// Moves volume between two runs of a product.
    fn balance(&mut self, plan: &mut [Piece], position: usize) -> bool {
        let Some(other) = self.sibling(plan, position) else { return false };
        if self.random.below(2) == 0 {
            self.even_out(plan, position, other);
        } else {
            let share = self.random.unit().powi(4);
            transfer(plan, position, other, share);
        }
        true
    }

    /// Makes the chains through two runs of a product equally long, as far as their volumes allow.
    fn even_out(&mut self, plan: &mut [Piece], from: usize, to: usize) {
        let excess =
            self.clock.chain_through(plan, from, self.target) - self.clock.chain_through(plan, to, self.target);
        let pace = self.tables.techs[plan[from].tech].full_length + self.tables.techs[plan[to].tech].full_length;
        if pace > 0.0 {
            transfer(plan, from, to, excess / pace);
        }
    }

    /// Drops a piece, and gives its volume to another.
    fn dissolve(&mut self, plan: &mut Vec<Piece>, position: usize) -> bool {
        match self.sibling(plan, position) {
            Some(other) => plan[other].share += plan[position].share,
            None if self.plant.products[self.product(plan[position])].volume > 0.0 => return false,
            None => {}
        }
        plan.remove(position);
        true
    }

    fn add_pass_through(&mut self, plan: &mut Vec<Piece>) -> bool {
        let tech = TechId::new(self.random.below(self.tables.techs.len()));
        let is_added = self.tables.has_shortcuts && self.may_add(plan, tech);
        if is_added {
            let position = if self.random.below(2) == 0 {
                self.opening(plan, tech).position
            } else {
                self.random.below(plan.len() + 1)
            };
            plan.insert(position, Piece { tech, share: 0.0 });
        }
        is_added
    }
}

fn transfer(plan: &mut [Piece], from: usize, to: usize, share: f64) {
    let share = share.clamp(-plan[to].share, plan[from].share);
    plan[from].share -= share;
    plan[to].share += share;
}
