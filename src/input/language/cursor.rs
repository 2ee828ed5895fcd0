//! Reading one line's tokens from left to right.

use super::lexer::{Kind, Token};
use crate::input::statement::{Placed, Selection, Word};
use crate::input::text::diagnostic::{Fault, Span};
use crate::input::text::names::suggestion;
use crate::input::text::number::NumberStyle;
use crate::plant::builder::Quantity;
use crate::wording::excerpt;

pub type Parsed<T> = Result<T, Fault>;

#[derive(Clone)]
pub struct Cursor<'a> {
    /// Never empty.
    tokens: &'a [Token<'a>],
    position: usize,
    pub style: NumberStyle,
}

impl<'a> Cursor<'a> {
    pub fn new(tokens: &'a [Token<'a>], style: NumberStyle) -> Self {
        Self { tokens, position: 0, style }
    }

    pub fn line_span(&self) -> Span {
        self.tokens[0].span.start..self.tokens[self.tokens.len() - 1].span.end
    }

    pub fn rest(&self) -> &'a [Token<'a>] {
        &self.tokens[self.position..]
    }

    /// Cursors for what stands before the token so far ahead, which is not the next, and for what follows it.
    pub fn split_around(&self, ahead: usize) -> (Self, Self) {
        let at = self.position + ahead;
        (Self { tokens: &self.tokens[..at], ..*self }, Self { position: at + 1, ..*self })
    }

    pub fn peek(&self) -> Option<&'a Token<'a>> {
        self.rest().first()
    }

    fn take_if(&mut self, fits: impl Fn(&Token<'_>) -> bool) -> bool {
        let is_taken = self.peek().is_some_and(fits);
        self.position += usize::from(is_taken);
        is_taken
    }

    pub fn take(&mut self, kind: Kind) -> bool {
        self.take_if(|token| token.kind == kind)
    }

    pub fn at(&self, kind: Kind) -> bool {
        self.peek().is_some_and(|token| token.kind == kind)
    }

    /// How many tokens there are before the next space.
    pub fn unspaced_length(&self) -> usize {
        let touch = |a: &Token<'_>, b: &Token<'_>| a.onward.len() == a.text.len() + b.onward.len();
        self.rest().chunk_by(touch).next().map_or(0, <[_]>::len)
    }

    /// Takes one token or more, as they are written.
    pub fn take_text(&mut self, length: usize) -> (&'a str, Span) {
        let (first, last) = (&self.rest()[0], &self.rest()[length - 1]);
        self.position += length;
        (&first.onward[..first.onward.len() - last.onward.len() + last.text.len()], first.span.start..last.span.end)
    }

    pub fn take_keyword(&mut self, keyword: &str) -> bool {
        self.take_if(|token| token.is_keyword(keyword))
    }

    pub fn at_keyword(&self, keywords: &[&str]) -> bool {
        self.peek().is_some_and(|token| keywords.iter().any(|keyword| token.is_keyword(keyword)))
    }

    /// The fault of finding the next token where `what` should stand.
    pub fn expected(&self, what: &str) -> Fault {
        let Some(token) = self.peek() else {
            let end = self.line_span().end;
            return Fault::new(&(end..end), format!("expected {what}, found the end of the line"));
        };
        let fault = Fault::new(&token.span, format!("expected {what}, found `{}`", excerpt(token.text)));
        match token.kind {
            Kind::UnclosedQuote => Fault::new(&token.span, "this quote is never closed"),
            Kind::Stray | Kind::Slash | Kind::Bar | Kind::Open | Kind::Close => {
                fault.help("a name that holds this character must be in double quotes")
            }
            _ => fault,
        }
    }

    /// Takes one of `keywords`.
    pub fn keyword(&mut self, keywords: &[&'static str]) -> Parsed<&'static str> {
        if let Some(keyword) = keywords.iter().find(|keyword| self.take_keyword(keyword)) {
            return Ok(keyword);
        }
        let quoted: Vec<String> = keywords.iter().map(|keyword| format!("`{keyword}`")).collect();
        let choice = match &quoted[..] {
            [others @ .., last] if !others.is_empty() => format!("{} or {last}", others.join(", ")),
            _ => quoted.concat(),
        };
        let word = self.peek().filter(|token| token.kind == Kind::Word);
        Err(self.expected(&choice).maybe_help(word.and_then(|word| suggestion(word.text, keywords.iter().copied()))))
    }

    /// Takes a keyword that the line has not used yet.
    pub fn take_once(&mut self, open: &mut Vec<&'static str>) -> Parsed<&'static str> {
        let keyword = self.keyword(open)?;
        open.retain(|&other| other != keyword);
        Ok(keyword)
    }

    pub fn yes_or_no(&mut self) -> Parsed<bool> {
        Ok(self.keyword(&["yes", "no"])? == "yes")
    }

    pub fn number(&mut self, quantity: Quantity) -> Parsed<f64> {
        self.placed_number(quantity).map(|number| number.value)
    }

    pub fn placed_number(&mut self, quantity: Quantity) -> Parsed<Placed<f64>> {
        let token = self.peek().filter(|token| token.kind == Kind::Number);
        let token = token.ok_or_else(|| self.expected(&format!("{} (a number)", quantity.noun())))?;
        self.position += 1;
        let value = self.style.parse(token.text).and_then(|value| quantity.check(value));
        let value = value.map_err(|message| Fault::new(&token.span, message))?;
        Ok(Placed { value, span: token.span.clone() })
    }

    pub fn name(&mut self, what: &str) -> Parsed<Word> {
        let token = self.peek().ok_or_else(|| self.expected(what))?;
        let text = match &token.kind {
            Kind::Word => token.text,
            Kind::Quoted(text) if text.trim().is_empty() => {
                return Err(Fault::new(&token.span, "a name cannot be empty"));
            }
            Kind::Quoted(text) => text,
            Kind::Number => return Err(self.expected(what).help(must_quote(token, "a number"))),
            _ => return Err(self.expected(what)),
        };
        self.position += 1;
        Ok(Word { text: text.into(), span: token.span.clone() })
    }

    /// A name, or a number as it is written.
    pub fn text(&mut self, what: &str) -> Parsed<Word> {
        if !self.at(Kind::Number) {
            return self.name(what);
        }
        let (text, span) = self.take_text(1);
        Ok(Word { text: text.into(), span })
    }

    /// One name or more, up to where `is_end` holds. Those before a fault are kept in `names`.
    pub fn names_into(&mut self, names: &mut Vec<Word>, what: &str, is_end: impl Fn(&Self) -> bool) -> Parsed<()> {
        loop {
            names.push(self.name(what)?);
            self.take(Kind::Comma);
            if self.peek().is_none() || is_end(self) {
                return Ok(());
            }
        }
    }

    pub fn names(&mut self, what: &str, is_end: impl Fn(&Self) -> bool) -> Parsed<Vec<Word>> {
        let mut names = Vec::new();
        self.names_into(&mut names, what, is_end)?;
        Ok(names)
    }

    pub fn selection(&mut self, what: &str, is_end: impl Fn(&Self) -> bool) -> Parsed<Selection> {
        if self.take(Kind::Star) {
            return Ok(Selection::All);
        }
        self.names(&format!("{what} or `*`"), is_end).map(Selection::Named)
    }

    pub fn at_name(&self) -> bool {
        self.peek().is_some_and(|token| matches!(token.kind, Kind::Word | Kind::Quoted(_)))
    }

    pub fn end(&self) -> Parsed<()> {
        self.peek().map_or(Ok(()), |_| Err(self.expected("the end of the line")))
    }
}

pub fn must_quote(token: &Token<'_>, looks_like: &str) -> String {
    format!("a name that looks like {looks_like} must be quoted: \"{}\"", excerpt(token.text))
}
