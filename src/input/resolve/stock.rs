//! Items of stock, and what uses and yields them. Naming an item anywhere declares it.

use std::collections::HashSet;

use index_vec::IndexVec;

use super::Declarer;
use super::products::DeclaredProduct;
use super::scope::Label;
use crate::input::statement::{Statement, StatementKind, StockLine, Word};
use crate::input::text::date::DayEdge;
use crate::input::text::diagnostic::Fault;
use crate::input::text::names::{Names, suggestion};
use crate::plant::{ItemId, Name, Receipt};
use crate::spelling::spelling;
use crate::wording::excerpt;

/// Each doubt compares a name with all others, and a report shows only a few.
const MOST_DOUBTS: usize = 100;

#[derive(Default)]
struct Items<'a> {
    names: Names<ItemId>,
    mentions: IndexVec<ItemId, Mentions<'a>>,
}

/// Where an item is first named in each role. A product without orders uses and supplies nothing.
#[derive(Default)]
struct Mentions<'a> {
    supplied: Option<&'a Word>,
    used: Option<&'a Word>,
    /// If only by a product without orders.
    is_ever_used: bool,
}

impl Declarer<'_> {
    /// After the orders.
    pub(super) fn stock(&mut self, statements: &[Statement], products: &[DeclaredProduct<'_>]) {
        let (mut items, mut stocked) = (Items::default(), HashSet::new());
        for statement in statements {
            let StatementKind::Stock(line) = &statement.kind else { continue };
            let item = self.item(&line.item, &mut items);
            items.mentions[item].supplied.get_or_insert(&line.item);
            if line.at.is_none() && !self.reporter.is_in_table(&line.item.span) && !stocked.insert(item) {
                let message = format!("the stock of `{}` is given twice", excerpt(&line.item.text));
                let help = "give the sum, or write `receipt` for what arrives later";
                self.reporter.error(Fault::new(&line.item.span, message).help(help));
            }
            self.receipt(item, line);
        }
        products.iter().for_each(|product| self.materials(product, &mut items));
        self.yield_used_products(products, &mut items);
        self.doubt_items(&items);
    }

    fn item(&mut self, word: &Word, items: &mut Items<'_>) -> ItemId {
        // Products whose names differ only in case are different items.
        let is_product = |name: &str| matches!(self.scope.labels.get_exact(name), Some(Label::Product(_)));
        let is_other_product =
            |item: &ItemId| is_product(&word.text) && is_product(self.builder.plant().items[*item].name.as_str());
        let known =
            items.names.get_exact(&word.text).or(items.names.get(&word.text).filter(|item| !is_other_product(item)));
        known.unwrap_or_else(|| {
            items.names.insert(&word.text, items.mentions.push(Mentions::default()));
            self.builder.add_item(Name::new(&word.text))
        })
    }

    fn receipt(&mut self, item: ItemId, StockLine { item: word, quantity, at }: &StockLine) -> Option<()> {
        let time = at.as_ref().map_or(Some(0.0), |at| self.timebase.moment(at, DayEdge::Beginning, self.reporter))?;
        self.reporter.accept(self.builder.add_receipt(item, Receipt { time, quantity: *quantity }), &word.span)
    }

    fn materials<'a>(&mut self, product: &DeclaredProduct<'a>, items: &mut Items<'a>) {
        let made = &self.builder.plant().products[product.id];
        let (first, last, is_ordered) = (made.steps[0], self.builder.latest_step(product.id), made.volume > 0.0);
        for &(step, details) in &product.details {
            for (word, quantity) in &details.uses {
                let item = self.item(word, items);
                let Mentions { used, is_ever_used, .. } = &mut items.mentions[item];
                (*used, *is_ever_used) = (used.or(is_ordered.then_some(word)), true);
                self.reporter.accept(self.builder.add_use(step.unwrap_or(first), item, *quantity), &word.span);
            }
            for (word, quantity) in &details.yields {
                let item = self.item(word, items);
                let supplied = &mut items.mentions[item].supplied;
                *supplied = supplied.or(is_ordered.then_some(word));
                self.reporter.accept(self.builder.add_yield(step.unwrap_or(last), item, *quantity), &word.span);
            }
        }
    }

    /// A product that something uses yields 1 of itself, unless it says how much.
    fn yield_used_products<'a>(&mut self, products: &[DeclaredProduct<'a>], items: &mut Items<'a>) {
        for (item, mentions) in items.mentions.iter_mut_enumerated().filter(|(_, item)| item.is_ever_used) {
            let plant = self.builder.plant();
            let Some(Label::Product(id)) = self.scope.labels.get(plant.items[item].name.as_str()) else { continue };
            let (Some(declared), made) = (products.get(id.index()), &plant.products[id]) else { continue };
            if made.steps.iter().flat_map(|&step| &plant.steps[step].yields).all(|&(yielded, _)| yielded != item) {
                let (name, supplied) = (&declared.line.name, &mut mentions.supplied);
                *supplied = supplied.or((made.volume > 0.0).then_some(name));
                self.reporter.accept(self.builder.add_yield(self.builder.latest_step(id), item, 1.0), &name.span);
            }
        }
    }

    fn doubt_items(&mut self, items: &Items<'_>) {
        if self.reporter.error_count() > 0 {
            return;
        }
        let supplied = || items.mentions.iter().filter_map(|item| Some(item.supplied?.text.as_str()));
        let lacking = items.mentions.iter().filter(|item| item.supplied.is_none()).filter_map(|item| item.used);
        for word in lacking.take(MOST_DOUBTS) {
            let (name, spelt) = (excerpt(&word.text), excerpt(&spelling(&word.text)));
            let is_product = matches!(self.scope.labels.get(&word.text), Some(Label::Product(_) | Label::Skipped(_)));
            let help = match suggestion(&word.text, supplied()) {
                _ if is_product => format!("order some of it, or say how much there is, as in `stock {spelt} 100`"),
                Some(suggestion) => suggestion,
                None => format!("say how much there is, as in `stock {spelt} 100`"),
            };
            self.reporter
                .caution(Fault::new(&word.span, format!("`{name}` is used, but nothing supplies it")).help(help));
        }
        // A list of stock holds much that is not used, often under codes that are nearly alike.
        let used = || items.mentions.iter().filter_map(|item| Some(item.used?.text.as_str()));
        let idle = items.mentions.iter().filter(|item| !item.is_ever_used).filter_map(|item| item.supplied);
        for word in idle.take(MOST_DOUBTS) {
            let letters = |name: &str| name.replace(|c: char| c.is_ascii_digit(), "");
            let others = used().filter(|name| name.len() > 1 && letters(name) != letters(&word.text));
            if let Some(help) = suggestion(&word.text, others).filter(|_| !self.reporter.is_in_table(&word.span)) {
                self.reporter
                    .caution(Fault::new(&word.span, format!("nothing uses `{}`", excerpt(&word.text))).help(help));
            }
        }
    }
}
