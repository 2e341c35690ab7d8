//! What the editor and `explain` show of subterms, types, constraints and models.

use itype_calculi::simple::{Constraints, Equations, Place, Shape, System, Typing};
use itype_syntax::ast::{self, AnswerForm, Declaration, ItemForm, Part, Query, TermForm, TypeForm};

use super::context::SimpleCtx;
use super::errors::equation_words;
use super::{forcing, lower};
use crate::Block;
use crate::prose::{abridged, listed};
use crate::system::{Focus, Goal, Note, Rewrite, SystemResult};
use crate::systems::inhabitation::optional;

const MAX_EQUATIONS: usize = 30;
const WIDTH: usize = 1000;

impl SimpleCtx<'_> {
    pub(super) fn reasons(&self, query: &Query) -> SystemResult<Vec<Block>> {
        match query {
            Query::Infer(term) | Query::Principal(term) => self.constraints(term),
            Query::Unify(equations) => self.explain_unification(equations),
            Query::Goal(_, ty) | Query::Countermodel(ty) => self.model_in_words(query, ty),
            Query::Subtype(..) | Query::Equiv(..) => Ok(vec![Block::Text(match self.system {
                System::Simple => "There is no subtyping here: a type is below only itself.".into(),
                System::HindleyMilner => "A scheme is below those that are instances of it.".into(),
            })]),
            _ => Ok(Vec::new()),
        }
    }

    fn model_in_words(&self, query: &Query, ty: &ast::Type) -> SystemResult<Vec<Block>> {
        // A term that is written, even in part, is what the reader asks about.
        if Goal::of(self.cx.item).is_some_and(|goal| goal.term.is_some()) {
            return Ok(Vec::new());
        }
        let Some((model, goal)) = self.model_behind(query, self.correct_model(ty)?)? else {
            return Ok(Vec::new());
        };
        let why = optional(self.cx, || forcing::at_root(&model.to_kripke(), &goal, self.cx.budget));
        let mut blocks = vec![
            Block::Text("The worlds of a countermodel:".into()),
            Block::List(forcing::worlds(&model)),
        ];
        if let Some(why) = why {
            let lead = match self.cx.assumption_count() {
                0 => "Every world forces what has a term, but:",
                _ => "w0 forces the assumptions, and so all that has a term, but:",
            };
            blocks.extend([Block::Text(lead.into()), Block::List(Note::lines(vec![why]))]);
        }
        Ok(blocks)
    }

    /// Inference as it is done by hand: the equations, and then their unification.
    fn constraints(&self, term: &ast::Term) -> SystemResult<Vec<Block>> {
        let term = self.marked(term)?.term;
        let Some(all) = self.about(&term, |it, term| it.constraints(term, None, MAX_EQUATIONS))?
        else {
            return Ok(Vec::new());
        };
        let Constraints { variables, generalised, equations, result, .. } = &all;
        let mut blocks = Vec::new();
        if !variables.is_empty() {
            let typed = variables.iter().map(|(name, ty)| format!("{name} : {ty}"));
            blocks.push(Block::Text(format!("Inference starts from {}.", listed(typed, "and"))));
        }
        let mut lines = Vec::new();
        for position in 0..=equations.len() {
            let lets = generalised.iter().filter(|(_, before, _)| *before == position);
            lines.extend(lets.map(|(name, _, scheme)| {
                format!("`let` generalises to `{name} : {scheme}`, and each use has new unknowns")
            }));
            let numbered = |equation| format!("({}) {}", position + 1, equation_words(equation));
            lines.extend(equations.get(position).map(numbered));
        }
        if !lines.is_empty() {
            let lead = if result.is_some() {
                "Constraints:"
            } else {
                "Constraints, up to the first that fails:"
            };
            blocks.extend([Block::Text(lead.into()), Block::List(lines)]);
        }
        let (sides, is_variable) = (&all.sides(), &|name: &str| all.is_unknown(name));
        blocks.extend(self.show_steps(Equations { sides, is_variable, budget: self.cx.budget }));
        blocks.extend(result.as_ref().map(|(before, after)| {
            Block::Text(match before.is_equal_to(after, self.cx.budget) {
                Ok(true) => format!("The term has the type `{before}`."),
                _ => format!("The term has the type `{before}`, which becomes `{after}`."),
            })
        }));
        Ok(blocks)
    }

    pub(super) fn describe(&self, focus: &Focus<'_>) -> SystemResult<Vec<Block>> {
        match (&focus.path[..], &self.cx.item.form) {
            ([Part::Term(whole), ..], _) if let Some(Part::Term(part)) = focus.path.last() => {
                self.subterm(whole, part, focus)
            }
            ([], ItemForm::Declaration(Declaration::Def { name, ty: None, term })) => {
                Ok(vec![match self.infer(term)? {
                    Ok(typing) => Block::Code(format!("{} : {typing}", name.text)),
                    Err(_) => Block::Text("It is untypable.".into()),
                }])
            }
            (
                [],
                ItemForm::Declaration(
                    Declaration::Alias { body: ty, .. } | Declaration::Assume { ty, .. },
                ),
            ) => self.expansion(ty),
            ([.., Part::Type(whole), Part::Type(head)], _) if matches!(whole.form(), TypeForm::Apply(own, _) if own.span == head.span) => {
                self.ty(whole)
            }
            ([.., Part::Type(ty)], _) => self.ty(ty),
            _ => Ok(Vec::new()),
        }
    }

    /// A part of a type, and how it reads as a formula.
    fn ty(&self, ty: &ast::Type) -> SystemResult<Vec<Block>> {
        let scheme = lower::scheme(self.cx, ty)?;
        let reading = match scheme.body.shape() {
            _ if scheme.as_type().is_none() => {
                "A scheme: a name that has it has each of its instances.".into()
            }
            Shape::Arrow(from, to) if matches!(to.shape(), Shape::Void) => {
                format!("A negation: a function from `{from}` to `Void`.")
            }
            Shape::Arrow(from, to) => {
                format!("An implication: a function from `{from}` to `{to}`.")
            }
            Shape::Product(left, right) => {
                format!("A conjunction: a pair of `{left}` and `{right}`.")
            }
            Shape::Sum(left, right) => {
                format!("A disjunction: `inl` of `{left}`, or `inr` of `{right}`.")
            }
            Shape::Unit => "Truth: its one term is `()`.".into(),
            Shape::Void => {
                "Falsity: it has no term of its own, and `absurd` takes it to any type.".into()
            }
            Shape::Constructor(..) => {
                "A declared constructor with its arguments. No rule takes it apart.".into()
            }
            Shape::Atom(_) | Shape::Parameter(..) => return Ok(Vec::new()),
        };
        let written = Block::Code(abridged(self.cx.text(ty.span), WIDTH));
        Ok([vec![written], self.expansion(ty)?, vec![Block::Text(reading)]].concat())
    }

    /// What `ty` stands for, if it has an alias or a `<->`.
    fn expansion(&self, ty: &ast::Type) -> SystemResult<Vec<Block>> {
        let is_short = |part: Part<'_>| match part {
            Part::Type(ty) if let TypeForm::Name(name) = ty.form() => self.cx.is_alias(name),
            Part::Type(ty) => matches!(ty.form(), TypeForm::Iff(..)),
            _ => false,
        };
        if !Part::Type(ty).descendants().any(is_short) {
            return Ok(Vec::new());
        }
        let expanded = lower::scheme(self.cx, ty)?.abridged(WIDTH);
        Ok(vec![Block::Text("It stands for:".into()), Block::Code(expanded)])
    }

    /// The typing that the item states for its term `whole`.
    fn stated(&self, whole: &ast::Term) -> SystemResult<Option<Typing>> {
        let question = self.cx.item.question();
        let written = question.and_then(|it| it.written()).map(|answer| &answer.form);
        match (Goal::of(self.cx.item), question.map(|it| it.asked()), written) {
            (Some(Goal { ty, .. }), ..)
            | (_, Some(Query::Check(_, ty) | Query::Annotate(_, ty)), _) => {
                Ok(Some(lower::scheme(self.cx, ty)?.into()))
            }
            (
                _,
                Some(Query::Infer(term) | Query::Principal(term)),
                Some(answer @ (AnswerForm::Type(_) | AnswerForm::Typing(..))),
            ) if term.span == whole.span => {
                let Ok(typing) = self.typing(answer)? else { return Ok(None) };
                Ok(self.check(whole, &typing)?.is_ok().then_some(typing))
            }
            _ => Ok(None),
        }
    }

    fn subterm(
        &self,
        whole: &ast::Term,
        part: &ast::Term,
        focus: &Focus<'_>,
    ) -> SystemResult<Vec<Block>> {
        let (marked, stated) = (self.marked(whole)?, self.stated(whole)?);
        let (place, span) = match (marked.binder_at(focus.token), marked.at(part.span)) {
            (Some(binder), _) => (Place::Binder(binder), focus.token),
            (None, Some(mark)) => (Place::Subterm(mark), part.span),
            (None, None) => return Ok(Vec::new()),
        };
        let found =
            self.about(&marked.term, |it, term| it.type_at(term, stated.as_ref(), place))?;
        let Some(found) = found else { return Ok(Vec::new()) };
        let text = abridged(self.cx.text(span), 60);
        let is_open = matches!(place, Place::Subterm(_))
            && matches!(part.form(), TermForm::Lambda(..) | TermForm::Let(..) | TermForm::Case(..));
        let subject = if is_open { format!("({text})") } else { text };
        let mut blocks = vec![Block::Code(format!("{subject} : {}", found.scheme))];
        let general = found.instance_of.filter(|_| self.system == System::HindleyMilner);
        blocks.extend(general.map(|it| Block::Text(format!("This is an instance of `{it}`."))));
        if !found.is_well_typed {
            let remark =
                "The term does not check. This is the type when what clashes is set aside.";
            blocks.push(Block::Text(remark.into()));
        }
        Ok(blocks)
    }

    pub(super) fn write_type(&self, focus: &Focus<'_>) -> SystemResult<Option<Rewrite>> {
        let (ItemForm::Declaration(Declaration::Def { name, ty: None, term }), []) =
            (&self.cx.item.form, &focus.path[..])
        else {
            return Ok(None);
        };
        let ty = self.infer(term)?.ok().and_then(|typing| typing.print(self.cx.max_answer_bytes()));
        Ok(ty.map(|ty| Rewrite::write_type(name, &ty)))
    }
}
