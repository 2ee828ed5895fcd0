//! Orders, and what they come after.

use std::collections::HashSet;

use super::Declarer;
use super::products::DeclaredProduct;
use super::scope::Label;
use crate::input::statement::{Clauses, Moment, Placed, Statement, StatementKind, Word};
use crate::input::text::date::DayEdge;
use crate::input::text::diagnostic::Fault;
use crate::input::text::names::Names;
use crate::plant::builder::Terms;
use crate::plant::{Due, Name, Order, OrderId, ProductId, TimeWindow};
use crate::wording::excerpt;

/// An `order` line, or a product's own volume.
struct Request<'a> {
    name: &'a Word,
    product: &'a DeclaredProduct<'a>,
    clauses: &'a Clauses,
}

/// What a name after `after` stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Predecessor {
    Order(OrderId),
    Product(ProductId),
    /// An order whose fault has been reported.
    Faulty,
}

impl Declarer<'_> {
    pub(super) fn orders(&mut self, statements: &[Statement], products: &[DeclaredProduct<'_>]) {
        let mut names = Names::default();
        let mut requests = self.requests(statements, products, &mut names);
        requests.sort_by_key(|request| if request.is_products_own() { request.product.id.index() } else { usize::MAX });
        let mut lacks_tech = HashSet::new();
        let mut added = Vec::new();
        for request in &requests {
            let order = self.order(request, &mut lacks_tech);
            let predecessor = match order {
                Some(_) if request.is_products_own() => Predecessor::Product(request.product.id),
                Some(order) => Predecessor::Order(order),
                None => Predecessor::Faulty,
            };
            if names.insert(&request.name.text, predecessor).is_some() && !request.is_product_line() {
                let message = format!("order `{}` is given twice", excerpt(&request.name.text));
                let help = "each order needs a name of its own; a product's own volume carries the product's";
                self.reporter.error(Fault::new(&request.name.span, message).help(help));
            }
            added.extend(order.map(|order| (order, request)));
        }
        self.precedence(&added, &names);
    }

    fn requests<'a>(
        &mut self,
        statements: &'a [Statement],
        products: &'a [DeclaredProduct<'a>],
        names: &mut Names<Predecessor>,
    ) -> Vec<Request<'a>> {
        let mut requests = Vec::new();
        for product in products {
            let (name, clauses) = (&product.line.name, &product.line.clauses);
            if clauses.volume.is_some() {
                requests.push(Request { name, product, clauses });
            } else if let Some(span) = clauses.first_of_an_order() {
                let help = "give the product a `volume`, or put the clause on its orders";
                self.reporter.error(Fault::new(span, "this clause has no volume to apply to").help(help));
            }
        }
        for statement in statements {
            let StatementKind::Order(line) = &statement.kind else { continue };
            match self.ordered_product(&line.product, products) {
                Some(product) => requests.push(Request { name: &line.name, product, clauses: &line.clauses }),
                None => _ = names.insert(&line.name.text, Predecessor::Faulty),
            }
        }
        requests
    }

    fn ordered_product<'a>(
        &mut self,
        word: &Word,
        products: &'a [DeclaredProduct<'a>],
    ) -> Option<&'a DeclaredProduct<'a>> {
        // Those that only an initial state declares come later, and have no technology.
        let found = products.get(self.scope.product(word, self.reporter)?.index());
        if found.is_none() {
            self.reporter.error(Fault::new(&word.span, format!("product `{}` has no technology", excerpt(&word.text))));
        }
        found
    }

    /// `lacks_tech` holds the products that have been reported for that.
    fn order(&mut self, request: &Request<'_>, lacks_tech: &mut HashSet<ProductId>) -> Option<OrderId> {
        let product = request.product;
        let terms = self.terms(request);
        let volume = request.clauses.volume.unwrap_or(0.0);
        let plant = self.builder.plant();
        let cannot_be_made =
            volume > 0.0 && plant.products[product.id].steps.iter().any(|&step| plant.steps[step].techs.is_empty());
        let is_echo = product.is_faulty && (cannot_be_made || !terms.on.is_empty());
        if is_echo || (cannot_be_made && !lacks_tech.insert(product.id)) {
            return None;
        }
        let Clauses { deadline, at, on, note, .. } = request.clauses;
        let span = match (at, deadline, on.first()) {
            (Some(at), ..) if terms.window.at.is_some_and(|at| at < 0.0) => &at.span,
            (_, Some(deadline), _) if terms.window.deadline < 0.0 => &deadline.span,
            _ if cannot_be_made => &product.line.name.span,
            (.., Some(machine)) => &machine.span,
            _ => &request.name.span,
        };
        // A cell may hold several lines, and a statement cannot.
        let note = note.as_ref().map(|note| note.text.replace('\n', " ")).filter(|note| !note.trim().is_empty());
        let order =
            Order { name: Name::new(&request.name.text), product: product.id, volume, note: note.map(Name::new) };
        self.reporter.accept(self.builder.add_order(order, terms), span)
    }

    fn terms(&mut self, request: &Request<'_>) -> Terms {
        let Clauses { may_split, release, deadline, due, weight, at, on, .. } = request.clauses;
        if let (Some(weight), None) = (weight, due) {
            let fault = Fault::new(&weight.span, "a weight does nothing without `due`");
            self.reporter.warning_once(fault.help("it multiplies the time by which the order is late"));
        }
        let mut time =
            |moment: &Option<Placed<Moment>>, edge| self.timebase.moment(moment.as_ref()?, edge, self.reporter);
        let is_an_end = |time: &f64| self.timebase.epoch.as_ref().is_none_or(|epoch| *time != epoch.never());
        let window = TimeWindow {
            release: time(release, DayEdge::Beginning).unwrap_or(0.0).max(0.0),
            deadline: time(deadline, DayEdge::End).filter(is_an_end).unwrap_or(f64::INFINITY),
            at: time(at, DayEdge::Beginning),
        };
        let weight = weight.as_ref().map_or(1.0, |weight| weight.value);
        let due = time(due, DayEdge::End).filter(is_an_end).map(|time| Due { time, weight });
        // On a product with a volume, `split` is that volume's.
        let products = Some(&request.product.line.clauses).filter(|clauses| clauses.volume.is_none());
        let may_split = may_split.or(products.and_then(|clauses| clauses.may_split));
        let on = on.iter().filter_map(|word| self.scope.machine(word, self.reporter)).collect();
        Terms { may_split: may_split.unwrap_or(self.defaults.may_split), window, due, on }
    }

    fn precedence(&mut self, orders: &[(OrderId, &Request<'_>)], names: &Names<Predecessor>) {
        for &(order, Request { clauses, .. }) in orders {
            let Clauses { after, wait, within, .. } = clauses;
            let Some(first) = after.first() else {
                for (lag, keyword, fixed) in [(wait, "wait", "release"), (within, "within", "at")] {
                    let Some(lag) = lag else { continue };
                    let help =
                        format!("it is the time between other orders and this one; for a fixed time write `{fixed}`");
                    self.reporter.error_once(Fault::new(&lag.span, format!("`{keyword}` needs `after`")).help(help));
                }
                continue;
            };
            let (lag, earlier) = (self.lag(wait, within), self.predecessors(after, names));
            let span = within.as_ref().filter(|_| lag.within < lag.wait).map_or(&first.span, |within| &within.span);
            if self.reporter.accept(self.builder.set_after(order, earlier, lag), span).is_none() {
                return;
            }
        }
        if let Some((order, flaw)) = self.builder.find_cycle() {
            self.reporter.accept::<()>(Err(flaw), &orders[order.index()].1.clauses.after[0].span);
        }
    }

    fn predecessors(&mut self, words: &[Word], names: &Names<Predecessor>) -> Vec<OrderId> {
        let named: HashSet<Predecessor> = words.iter().filter_map(|word| self.predecessor(word, names)).collect();
        let mut orders = Vec::new();
        for predecessor in named {
            match predecessor {
                Predecessor::Order(order) => orders.push(order),
                Predecessor::Product(product) => orders.extend(&self.builder.plant().products[product].orders),
                Predecessor::Faulty => {}
            }
        }
        orders
    }

    fn predecessor(&mut self, word: &Word, names: &Names<Predecessor>) -> Option<Predecessor> {
        let as_product = |label| if let Label::Product(id) = label { Some(Predecessor::Product(id)) } else { None };
        let (name, labels) = (&word.text, &self.scope.labels);
        let found = (names.get_exact(name).or_else(|| as_product(labels.get_exact(name)?)))
            .or_else(|| names.get(name))
            .or_else(|| as_product(labels.get(name)?));
        let no_orders =
            || Fault::new(&word.span, format!("`{}` has no orders, so nothing waits for it", excerpt(name)));
        match found {
            None if matches!(labels.get(name), Some(Label::Skipped(_))) => self.reporter.warning_once(no_orders()),
            None => self.reporter.unknown(word, "order or product", || {
                let advice = names.advice(name).or_else(|| labels.get(name).is_none().then(|| labels.advice(name))?);
                let finished = "if it has been made, keep the order and say so with `done` or in the table `progress`";
                Some(advice.map_or(finished.into(), |advice| format!("{finished}; otherwise {advice}")))
            }),
            Some(Predecessor::Product(product)) if self.builder.plant().products[product].orders.is_empty() => {
                self.reporter.warning_once(no_orders());
            }
            Some(_) => {}
        }
        found
    }
}

impl Request<'_> {
    fn is_products_own(&self) -> bool {
        self.name.text == self.product.line.name.text
    }

    fn is_product_line(&self) -> bool {
        std::ptr::eq(self.clauses, &self.product.line.clauses)
    }
}
