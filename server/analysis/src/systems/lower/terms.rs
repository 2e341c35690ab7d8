//! Untyped terms, from the syntax tree to the calculi and back.

use itype_calculi::lambda::{Annotation, Constant, Form, Literal, Printer, Term};
use itype_calculi::{Mark, Name, grow};
use itype_syntax::Span;
use itype_syntax::ast::{self, TermForm};
use rustc_hash::FxHashMap;

use crate::Namespace;
use crate::system::{Abort, ItemCtx, SystemResult, Value};

/// The unmarked term that a `def` stands for, given its name.
pub(crate) type Defs<'a> = &'a dyn Fn(&Name) -> Option<Term>;

/// A term with a mark on every part, and the place of each mark. A `def` is one part.
pub(crate) struct Marked {
    pub term: Term,
    places: Vec<Place>,
}

struct Place {
    span: Span,
    /// The variable that this part binds.
    binds: Option<ast::Name>,
    /// The nearest part around this one whose variable is in scope here.
    within: Option<Mark>,
}

impl Marked {
    pub(crate) fn new(cx: &ItemCtx<'_>, term: &ast::Term, defs: Defs<'_>) -> SystemResult<Self> {
        let mut lowering = Lowering::new(cx, defs, Some(Vec::new()));
        Ok(Self { term: lowering.lower(term)?, places: lowering.places.unwrap_or_default() })
    }

    /// A lone hole at `span`: the term of a goal that has none yet.
    pub(crate) fn hole(span: Span) -> Self {
        Self {
            term: Term::new(Form::Hole, Some(Mark(0))),
            places: vec![Place { span, binds: None, within: None }],
        }
    }

    /// The text of the marked part, or with no mark that of the whole term.
    pub(crate) fn span(&self, mark: Option<Mark>) -> Span {
        self.places[mark.map_or(0, |mark| mark.0 as usize)].span
    }

    /// The text of `part` of the term, unless it comes from elsewhere, as from a `def`.
    pub(crate) fn place_of(&self, part: &Term) -> Option<Span> {
        part.mark().map(|mark| self.span(Some(mark)))
    }

    /// The mark of the part at `span`.
    pub(crate) fn at(&self, span: Span) -> Option<Mark> {
        self.find(|place| place.span == span)
    }

    /// The mark of the lambda or `let` whose variable is written at `name`.
    pub(crate) fn binder_at(&self, name: Span) -> Option<Mark> {
        self.find(|place| place.binds.as_ref().is_some_and(|binds| binds.span == name))
    }

    fn find(&self, wanted: impl Fn(&Place) -> bool) -> Option<Mark> {
        self.places.iter().position(wanted).map(|at| Mark(at as u32))
    }

    /// `term` as text that is valid in place of the part at `mark`, unless it is too large.
    pub(crate) fn print_at(&self, cx: &ItemCtx<'_>, mark: Mark, term: &Term) -> Option<String> {
        let within = |mark: &Mark| self.places[mark.0 as usize].within;
        let binders = std::iter::successors(within(&mark), within)
            .filter_map(|mark| self.places[mark.0 as usize].binds.as_ref());
        let mut around: Vec<Name> = binders.map(|name| name.text.clone()).collect();
        around.reverse();
        cx.budget
            .spend(around.len() + term.size().min(cx.max_answer_bytes() as u64) as usize / 8)
            .ok()?;
        print(cx, &around, term)
    }
}

/// The term without marks, as the meaning of a `def` must be.
pub(crate) fn term(cx: &ItemCtx<'_>, term: &ast::Term, defs: Defs<'_>) -> SystemResult<Term> {
    term_under(cx, [], term, defs)
}

/// The same under binders with these names, outermost first. They become its loose indices.
pub(crate) fn term_under<'n>(
    cx: &ItemCtx<'_>,
    around: impl IntoIterator<Item = &'n Name>,
    term: &ast::Term,
    defs: Defs<'_>,
) -> SystemResult<Term> {
    let mut lowering = Lowering::new(cx, defs, None);
    around.into_iter().for_each(|name| lowering.enter(name, None));
    lowering.lower(term)
}

/// `term` as source text under binders with these names, unless it is too large for a file.
pub(crate) fn print(cx: &ItemCtx<'_>, around: &[Name], term: &Term) -> Option<String> {
    Printer { around, avoid: &|name| cx.is_taken(Namespace::Term, name) }
        .print(term, cx.max_answer_bytes())
}

/// A closed term as an answer.
pub(crate) fn term_as_answer(cx: &ItemCtx<'_>, term: &Term) -> Value {
    Value::printed(print(cx, &[], term), term.size())
}

struct Lowering<'a> {
    cx: &'a ItemCtx<'a>,
    defs: Defs<'a>,
    places: Option<Vec<Place>>,
    /// For each bound name, how many binders stand around each of its own.
    levels: FxHashMap<Name, Vec<u32>>,
    binders: Vec<Option<Mark>>,
}

impl<'a> Lowering<'a> {
    fn new(cx: &'a ItemCtx<'a>, defs: Defs<'a>, places: Option<Vec<Place>>) -> Self {
        Self { cx, defs, places, levels: FxHashMap::default(), binders: Vec::new() }
    }

    fn mark(&mut self, span: Span, binds: Option<&ast::Name>) -> Option<Mark> {
        let places = self.places.as_mut()?;
        places.push(Place {
            span,
            binds: binds.cloned(),
            within: self.binders.last().copied().flatten(),
        });
        Some(Mark(places.len() as u32 - 1))
    }

    fn enter(&mut self, name: &Name, mark: Option<Mark>) {
        self.levels.entry(name.clone()).or_default().push(self.binders.len() as u32);
        self.binders.push(mark);
    }

    fn under(
        &mut self,
        name: &Name,
        mark: Option<Mark>,
        body: impl FnOnce(&mut Self) -> SystemResult<Term>,
    ) -> SystemResult<Term> {
        self.enter(name, mark);
        let body = grow(|| body(self));
        self.binders.pop();
        self.levels.get_mut(name).and_then(Vec::pop);
        body
    }

    fn lambda(
        &mut self,
        span: Span,
        names: &[ast::Name],
        annotation: Option<&Annotation>,
        body: &ast::Term,
    ) -> SystemResult<Term> {
        let Some((name, later)) = names.split_first() else { return self.lower(body) };
        let mark = self.mark(span, Some(name));
        let rest = later.first().map_or(span, |next| next.span.to(span));
        let body =
            self.under(&name.text, mark, |this| this.lambda(rest, later, annotation, body))?;
        Ok(Term::annotated(Form::Lambda(name.text.clone(), body), annotation.cloned(), mark))
    }

    /// A branch of a `case`, as the abstraction that the calculi store.
    fn branch(&mut self, branch: &ast::Branch) -> SystemResult<Term> {
        let span = branch.tag.span.to(branch.body.outer);
        self.lambda(span, std::slice::from_ref(&branch.variable), None, &branch.body)
    }

    /// A name that no binder of the term gives.
    fn global(&self, name: &Name, mark: Option<Mark>) -> Term {
        if let Some(def) = (self.defs)(name) {
            return Term::annotated(def.form().clone(), def.annotation().cloned(), mark);
        }
        let constant = Constant::OF_SIMPLE_TYPES
            .into_iter()
            .chain([Constant::Bottom])
            .find(|it| it.name() == name);
        let form = match constant.filter(|_| self.cx.scope.is_built_in(Namespace::Term, name)) {
            Some(constant) => Form::Literal(Literal::Constant(constant)),
            None => Form::Free(name.clone()),
        };
        Term::new(form, mark)
    }

    fn lower(&mut self, term: &ast::Term) -> SystemResult<Term> {
        let mark = match term.form() {
            TermForm::Lambda(names, types, body) if types.len() <= 1 => {
                let annotation = types.first().map(|ty| self.cx.system().annotation(self.cx, ty));
                return self.lambda(term.span, names, annotation.transpose()?.as_ref(), body);
            }
            TermForm::Let(name, ..) => self.mark(term.span, Some(name)),
            _ => self.mark(term.span, None),
        };
        let form = match term.form() {
            TermForm::Name(name) => match self.levels.get(name).and_then(|levels| levels.last()) {
                Some(level) => Form::Bound(self.binders.len() as u32 - 1 - level),
                None => return Ok(self.global(name, mark)),
            },
            TermForm::Integer(digits) => Form::Literal(Literal::Int(digits.clone())),
            TermForm::Decimal(digits) => Form::Literal(Literal::Real(digits.clone())),
            TermForm::Hole => Form::Hole,
            TermForm::Apply(function, argument) => {
                Form::Apply(grow(|| self.lower(function))?, grow(|| self.lower(argument))?)
            }
            TermForm::Let(name, value, body) => Form::Let(
                name.text.clone(),
                grow(|| self.lower(value))?,
                self.under(&name.text, mark, |this| this.lower(body))?,
            ),
            TermForm::Unit => Form::Literal(Literal::Constant(Constant::Unit)),
            TermForm::Pair(first, second) => {
                return Ok(Term::pair(
                    grow(|| self.lower(first))?,
                    grow(|| self.lower(second))?,
                    mark,
                ));
            }
            TermForm::Case(subject, written) => {
                let subject = grow(|| self.lower(subject))?;
                let mut branches = [self.branch(&written[0])?, self.branch(&written[1])?];
                branches.rotate_left(usize::from(written[0].tag.text == Constant::Right.name()));
                return Ok(Term::case(subject, branches, mark));
            }
            _ => return Err(Abort::typed_term(term.span)),
        };
        Ok(Term::new(form, mark))
    }
}
