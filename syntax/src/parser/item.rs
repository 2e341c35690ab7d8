//! One item: its attributes, its statement and its answer, each read apart so that each fails alone.

use std::cell::{OnceCell, RefCell};
use std::collections::{HashMap, HashSet};
use std::hash::Hash;
use std::mem::discriminant;
use std::ops::Range;

use chumsky::inspector::SimpleState;
use chumsky::prelude::*;

use super::basics::{Rule, Source, State, text, word};
use super::explain;
use super::extent::{Excess, excess};
use super::statements::{Statements, saturated};
use crate::ast::{
    Answer, AnswerForm, AnswerKind, Attribute, AttributeForm, Claim, Context, Declaration, Item,
    ItemForm, Name, Query, QueryKind, Question,
};
use crate::{
    MAX_ERRORS, MAX_HEIGHT, MAX_NESTING, Span, SyntaxError, Token, TokenKind as K, meant_keyword,
};

/// The parser of items. Each rule is built when its keyword is first met.
pub(crate) struct Grammar<'a> {
    statements: Statements<'a>,
    declarations: Rules<'a, K, ItemForm>,
    queries: Rules<'a, QueryKind, Query>,
    answers: Rules<'a, QueryKind, AnswerForm>,
    entries: OnceCell<Rule<'a, Vec<Declaration>>>,
    claim: OnceCell<Rule<'a, Claim>>,
}

struct Rules<'a, Keyword, T>(RefCell<HashMap<Keyword, Option<Rule<'a, T>>>>);

impl<'a, Keyword: Copy + Eq + Hash, T> Rules<'a, Keyword, T> {
    fn get(
        &self,
        keyword: Keyword,
        build: impl FnOnce(Keyword) -> Option<Rule<'a, T>>,
    ) -> Option<Rule<'a, T>> {
        self.0.borrow_mut().entry(keyword).or_insert_with(|| build(keyword)).clone()
    }
}

impl<'a> Grammar<'a> {
    pub(crate) fn new() -> Self {
        Self {
            statements: Statements::new(),
            declarations: Rules(RefCell::default()),
            queries: Rules(RefCell::default()),
            answers: Rules(RefCell::default()),
            entries: OnceCell::new(),
            claim: OnceCell::new(),
        }
    }

    pub(super) fn entries(&self) -> Rule<'a, Vec<Declaration>> {
        self.entries.get_or_init(|| self.statements.entries()).clone()
    }

    pub(super) fn claim(&self) -> Rule<'a, Claim> {
        self.claim.get_or_init(|| self.statements.claim()).clone()
    }

    /// Reads the item made of the `tokens` of `file`.
    pub(crate) fn item(&self, file: Source<'a>, tokens: Range<usize>) -> Item {
        let span = file.slice(tokens.clone()).span().unwrap_or_default();
        let keyword = tokens.start + attribute_tokens(&file.tokens[tokens.clone()]);
        let end = tokens.end
            - usize::from(tokens.end > keyword + 1 && file.kinds[tokens.end - 1] == K::Semicolon);
        let mut reader = Reader { grammar: self, file, errors: Vec::new() };
        let attributes = reader.attributes(tokens.start..keyword);
        let form = if keyword < end { reader.form(keyword, end) } else { None };
        let is_exercise = attributes.iter().any(|it| matches!(it.form, AttributeForm::Exercise(_)));
        let takes_attributes = keyword < end
            && match file.kinds[keyword] {
                K::Def | K::Type => is_exercise,
                kind => matches!(kind, K::Goal | K::Query | K::Misspelt),
            };
        if keyword > tokens.start && !takes_attributes {
            let error = SyntaxError::new(
                file.tokens[tokens.start].span,
                "an attribute must stand before a goal or a query",
            );
            reader.errors.push(
                error.help("a `def` or a `type` can have attributes too, if one is `@exercise`"),
            );
        }
        let broken = || ItemForm::Broken(names_given(file.slice(keyword..end)));
        let mut item = Item {
            span,
            keyword: file
                .slice(keyword..end)
                .tokens
                .first()
                .map_or(Span::at(span.end), |token| token.span),
            tokens,
            system: file.system,
            attributes,
            form: form.unwrap_or_else(broken),
            errors: reader.errors,
        };
        if item.tokens.len() > MAX_HEIGHT as usize
            && item.parts().iter().any(|part| part.height() > MAX_HEIGHT)
        {
            item.errors.push(too_tall(item.keyword));
            item.form = broken();
        }
        item
    }
}

fn too_tall(span: Span) -> SyntaxError {
    let message =
        format!("this item has a chain of more than {MAX_HEIGHT} arrows, binders or arguments");
    SyntaxError::limit(span, message)
}

fn too_deep(span: Span) -> SyntaxError {
    SyntaxError::limit(span, format!("this is nested more than {MAX_NESTING} levels deep"))
}

pub(super) struct Reader<'g, 'a> {
    pub grammar: &'g Grammar<'a>,
    pub file: Source<'a>,
    pub errors: Vec<SyntaxError>,
}

impl<'a> Reader<'_, 'a> {
    /// Reads exactly `tokens` with `rule`, or reports why not.
    pub(super) fn read<T>(&mut self, rule: &Rule<'a, T>, tokens: Range<usize>) -> Option<T> {
        let source = self.file.slice(tokens.clone());
        match excess(source.kinds) {
            Some(Excess::Nesting(at)) => return self.fail(too_deep(source.tokens[at].span)),
            Some(Excess::Height) => {
                return self.fail(too_tall(self.file.tokens[tokens.start - 1].span));
            }
            None => {}
        }
        let attempt = |explains| {
            let mut state = SimpleState(State { source, depth: 0, too_deep: None, explains });
            (rule.parse_with_state(source.kinds, &mut state).into_output_errors(), state)
        };
        let ((parsed, failures), state) = match attempt(false) {
            ((None, _), _) => attempt(true),
            read => read,
        };
        if let Some(at) = state.too_deep {
            return self.fail(too_deep(self.file.tokens[tokens.start + at - 1].span));
        }
        self.errors.extend(
            failures.first().map(|&expected| explain::failure(self.file, tokens, expected)),
        );
        parsed
    }

    pub(super) fn fail<T>(&mut self, error: SyntaxError) -> Option<T> {
        self.errors.push(error);
        None
    }

    fn text(&self, token: usize) -> &'a str {
        &self.file.text[self.file.tokens[token].span]
    }

    fn form(&mut self, keyword: usize, end: usize) -> Option<ItemForm> {
        let Grammar { statements, declarations, .. } = self.grammar;
        match self.file.kinds[keyword] {
            K::System => Some(ItemForm::System(self.heading(keyword, end))),
            K::Section => Some(ItemForm::Section(self.heading(keyword, end))),
            K::End => {
                if keyword + 1 < end {
                    self.errors.push(explain::stray(self.file, keyword + 1));
                }
                Some(ItemForm::End)
            }
            K::Goal | K::Query => self.question(keyword, end).map(ItemForm::Question),
            kind => match declarations.get(kind, |kind| statements.declaration(kind)) {
                Some(rule) => self.read(&rule, keyword + 1..end),
                None => self.fail(explain::stray(self.file, keyword)),
            },
        }
    }

    /// The name after `system` or `section`. Later items depend on these, so they hold even if faulty.
    fn heading(&mut self, keyword: usize, end: usize) -> Name {
        if keyword + 1 == end
            || !matches!(self.file.kinds[keyword + 1], K::Name | K::Integer | K::Decimal)
        {
            self.read(&word([K::Name]).boxed(), keyword + 1..end);
            return Name { text: "".into(), span: self.file.tokens[keyword].span };
        }
        if keyword + 2 < end {
            self.errors.push(explain::stray(self.file, keyword + 2));
        }
        self.file.name(keyword + 1)
    }

    fn question(&mut self, keyword: usize, end: usize) -> Option<Question> {
        let Grammar { statements, queries, .. } = self.grammar;
        let Some(kind) = QueryKind::written_as(self.text(keyword)) else {
            return self.fail(explain::unknown_query(self.file, keyword));
        };
        let rule = queries.get(kind, |kind| Some(statements.query(kind)))?;
        let equals = answer_sign(&self.file.kinds[keyword..end]).map_or(end, |at| keyword + at);
        let query = match self.find(K::Turnstile, keyword..equals).filter(|_| kind.takes_context())
        {
            Some(turnstile) if kind == QueryKind::List => {
                self.list_in_context(keyword, turnstile, equals)?
            }
            Some(turnstile) => self.query_in_context(&rule, keyword, turnstile, equals)?,
            None => self.read(&rule, keyword + 1..equals)?,
        };
        if kind == QueryKind::List && saturated(self.text(keyword + 1)) == 0 {
            let message = "a list has one term at least, so this number can't be 0";
            return self.fail(SyntaxError::new(self.file.tokens[keyword + 1].span, message));
        }
        let answer = (equals < end).then(|| {
            let sign = self.file.tokens[equals].span;
            let span = self.file.slice(equals + 1..end).span().unwrap_or(Span::at(sign.end));
            Answer {
                equals: sign,
                span,
                form: self.answer(kind, equals + 1..end).unwrap_or(AnswerForm::Broken),
            }
        });
        Some(Question { query, statement: self.file.slice(keyword..equals).span()?, answer })
    }

    /// In `goal g : x : S |- T` the first name is the goal's, and in `goal x : S |- T` it is not.
    fn query_in_context(
        &mut self,
        rule: &Rule<'a, Query>,
        keyword: usize,
        turnstile: usize,
        end: usize,
    ) -> Option<Query> {
        let is_labelled = matches!(
            self.file.kinds[keyword..=turnstile],
            [K::Goal, K::Name, K::Colon, K::Turnstile]
                | [K::Goal, K::Name, K::Colon, K::Name, K::Colon | K::Subtype, ..]
        );
        let start = keyword + if is_labelled { 3 } else { 1 };
        let context = self.context_of_statement(start, turnstile)?;
        let mut query = self.read(rule, turnstile + 1..end)?;
        if let Query::Goal(label, _) = &mut query {
            if let Some(late) = label {
                let error =
                    SyntaxError::new(late.span, "only a type can follow the context of a goal");
                return self.fail(error.help("its name comes first: `goal g : x : S |- T`"));
            }
            *label = is_labelled.then(|| self.file.name(keyword + 1));
        }
        Some(Query::InContext(context, Box::new(query)))
    }

    /// `#list 3 : x : S |- T`. The number stands where the name of a goal would.
    fn list_in_context(&mut self, keyword: usize, turnstile: usize, end: usize) -> Option<Query> {
        if !matches!(self.file.kinds[keyword + 1..], [K::Integer, K::Colon, ..]) {
            let error = SyntaxError::new(self.file.tokens[keyword + 1].span, "expected a number");
            return self.fail(error.help("it comes before the context: `#list 3 : x : S |- T`"));
        }
        let context = self.context_of_statement(keyword + 3, turnstile)?;
        let ty = self.read(self.grammar.statements.ty(), turnstile + 1..end)?;
        let list = Query::list(saturated(self.text(keyword + 1)), ty);
        Some(Query::InContext(context, Box::new(list)))
    }

    fn context_of_statement(&mut self, start: usize, turnstile: usize) -> Option<Context> {
        let context = self.context(start, turnstile)?;
        if context.extends_statement {
            let message = "`..` can stand only in a line of a derivation";
            return self.fail(SyntaxError::new(self.file.tokens[start].span, message));
        }
        Some(context)
    }

    fn answer(&mut self, kind: QueryKind, tokens: Range<usize>) -> Option<AnswerForm> {
        let Grammar { statements, answers, .. } = self.grammar;
        let alone = (tokens.len() == 1).then(|| self.text(tokens.start));
        if let Some(verdict) = alone.and_then(|word| kind.verdict(word)) {
            return Some(AnswerForm::Verdict(verdict));
        }
        match answers.get(kind, |kind| statements.answer(kind)) {
            _ if self.file.kinds[tokens.clone()] == [K::Hole] => Some(AnswerForm::Open),
            Some(rule) => self.read(&rule, tokens),
            None if kind.answer() == AnswerKind::Derivation => {
                self.lines(tokens).map(AnswerForm::Derivation)
            }
            None => {
                let span = self
                    .file
                    .slice(tokens.clone())
                    .span()
                    .unwrap_or(self.file.tokens[tokens.start - 1].span);
                self.fail(explain::not_a_verdict(kind, span))
            }
        }
    }

    fn attributes(&mut self, tokens: Range<usize>) -> Vec<Attribute> {
        let mut attributes: Vec<Attribute> = Vec::new();
        let (mut start, mut singles) = (tokens.start, HashSet::new());
        for group in self.file.kinds[tokens].chunk_by(|_, &next| next != K::Attribute) {
            if self.errors.len() > MAX_ERRORS {
                break;
            }
            let tokens = start..start + group.len();
            start = tokens.end;
            let Some(form) = self.attribute(tokens.clone()) else { continue };
            let span = self.file.slice(tokens.clone()).span().unwrap_or_default();
            let is_single = matches!(form, AttributeForm::Exercise(_) | AttributeForm::Points(_));
            if is_single && !singles.insert(discriminant(&form)) {
                self.errors.push(SyntaxError::new(
                    span,
                    format!("a question can have only one `{}`", self.text(tokens.start)),
                ));
            } else {
                attributes.push(Attribute { span, form });
            }
        }
        attributes
    }

    fn attribute(&mut self, tokens: Range<usize>) -> Option<AttributeForm> {
        let points = |digits: Name| digits.text.parse().ok().filter(|points: &f64| *points < 1e9);
        let rule = match self.text(tokens.start) {
            "@exercise" => {
                word([K::Name, K::Integer, K::Decimal]).map(AttributeForm::Exercise).boxed()
            }
            "@points" => {
                word([K::Integer, K::Decimal]).filter_map(points).map(AttributeForm::Points).boxed()
            }
            "@hint" => text().map(AttributeForm::Hint).boxed(),
            "@solution" => text().map(AttributeForm::Solution).boxed(),
            "@test" => empty().map(|()| AttributeForm::Test).boxed(),
            "@hidden" => empty().map(|()| AttributeForm::Hidden).boxed(),
            "@trusted" => empty().map(|()| AttributeForm::Trusted).boxed(),
            _ => return self.fail(explain::unknown_attribute(self.file, tokens.start)),
        };
        self.read(&rule, tokens.start + 1..tokens.end)
    }
}

/// How many tokens come before the keyword of the item that `tokens` start with.
pub(crate) fn attribute_tokens(tokens: &[Token]) -> usize {
    match tokens.first() {
        Some(first) if first.kind == K::Attribute => {
            tokens.iter().position(|token| token.kind.is_item_keyword()).unwrap_or(tokens.len())
        }
        _ => 0,
    }
}

/// The `=` that starts the answer: the first that belongs to no `let`, record or substitution.
pub fn answer_sign(kinds: &[K]) -> Option<usize> {
    let (mut braces, mut lets) = (0_usize, 0_usize);
    kinds.iter().position(|kind| {
        match kind {
            K::OpenBrace | K::OpenBracket => braces += 1,
            K::CloseBrace | K::CloseBracket => braces = braces.saturating_sub(1),
            K::Let if braces == 0 => lets += 1,
            K::Equals if braces == 0 && lets > 0 => lets -= 1,
            K::Equals => return braces == 0,
            _ => {}
        }
        false
    })
}

/// The names that a broken item seems to give, so that their uses are not reported as well.
fn names_given(item: Source<'_>) -> Vec<Name> {
    let [first, rest @ ..] = item.kinds else { return Vec::new() };
    let meant = || K::reserved(&meant_keyword(&item.text[item.tokens[0].span])?);
    let keyword = if *first == K::Misspelt { meant() } else { Some(*first) };
    let count = match (keyword, rest) {
        (Some(K::Goal), [K::Name, K::Colon, ..]) | (Some(K::Type | K::Def), [K::Name, ..]) => 1,
        (Some(K::Atom | K::Assume), _) => {
            rest.iter().take_while(|kind| matches!(kind, K::Name | K::Comma)).count()
        }
        _ => 0,
    };
    (1..=count).filter(|&at| item.kinds[at] == K::Name).map(|at| item.name(at)).collect()
}
