//! Answers to the queries, the judging of written typings, and derivations.

use itype_calculi::Name;
use itype_calculi::lambda::Term;
use itype_calculi::simple::{NotPrincipal, Scheme, Shape, System, Type, Typing};
use itype_syntax::Span;
use itype_syntax::ast::{self, AnswerForm, Query, Verdict};

use super::context::SimpleCtx;
use super::lower;
use crate::language::is_usual_base_type;
use crate::system::{Evidence, Solution, SystemResult, Value};
use crate::systems::lower::{Marked, term_as_answer};
use crate::systems::untyped_queries;
use crate::{Code, Diagnostic, Namespace};

const NOT_A_TYPING: &str = "the term does not have this type";

impl<'a> SimpleCtx<'a> {
    pub(super) fn solve(&self, query: &Query) -> SystemResult<Solution> {
        let cx = self.cx;
        Ok(match query {
            Query::Goal(_, ty) => self.inhabit(ty)?,
            Query::Infer(term) | Query::Principal(term) => match self.infer(term)? {
                Ok(typing) => {
                    lower::ensure_nameable(cx, typing.types())?;
                    Value::printed(typing.print(cx.max_answer_bytes()), typing.size()).into()
                }
                Err(fault) => fault.solution(Verdict::Untypable),
            },
            Query::Check(term, ty) => match self.check(term, &lower::scheme(cx, ty)?.into())? {
                Ok(()) => Value::yes_or_no(true).into(),
                Err(fault) => fault.solution(Verdict::No),
            },
            Query::Subtype(left, _, right) | Query::Equiv(left, _, right) => {
                let (left, right) = (lower::scheme(cx, left)?, lower::scheme(cx, right)?);
                let subsumes =
                    |general, special| self.under(&[], |it| it.subsumes(general, special));
                let is_one_way = matches!(query, Query::Subtype(..));
                Value::yes_or_no(
                    subsumes(&left, &right)? && (is_one_way || subsumes(&right, &left)?),
                )
                .into()
            }
            Query::Unify(equations) => self.unify(equations)?,
            Query::Countermodel(ty) => self.countermodel(ty)?,
            Query::Annotate(term, ty) => self.annotate(term, ty)?,
            _ => {
                let (_, reduct) = untyped_queries::reduct(cx, query, &|name| self.unfolded(name))?;
                term_as_answer(cx, &reduct).into()
            }
        })
    }

    pub(super) fn judge(
        &self,
        query: &Query,
        answer: &AnswerForm,
        span: Span,
    ) -> SystemResult<Option<Diagnostic>> {
        match (query, answer) {
            (Query::Infer(term) | Query::Principal(term), _) => match self.typing(answer)? {
                Err(objection) => Ok(Some(objection)),
                Ok(typing) if matches!(query, Query::Principal(_)) => {
                    self.judge_principal(term, &typing, span)
                }
                Ok(typing) => {
                    Ok(self.check(term, &typing)?.err().map(|it| it.objection(span, NOT_A_TYPING)))
                }
            },
            (Query::Unify(equations), AnswerForm::Substitution(written)) => {
                self.judge_unifier(equations, written, span)
            }
            (Query::Countermodel(ty), AnswerForm::Model(root)) => self.judge_model(ty, root),
            (Query::Annotate(term, ty), AnswerForm::Term(answer)) => {
                self.judge_annotated(term, ty, answer)
            }
            (_, AnswerForm::Term(answer)) => {
                untyped_queries::judge_reduct(self.cx, query, answer, &|name| self.unfolded(name))
            }
            _ => Err(self
                .cx
                .internal_error("a system was given a form of answer that its query lacks")),
        }
    }

    fn judge_principal(
        &self,
        term: &ast::Term,
        typing: &Typing,
        span: Span,
    ) -> SystemResult<Option<Diagnostic>> {
        let marked = self.marked(term)?;
        let too_special = |cause: String| {
            let message = "this is a type of the term, but not the most general";
            Diagnostic::new(Code::WrongAnswer, span, message).note(cause)
        };
        let objection =
            match self.about(&marked.term, |it, term| it.check_principal(term, typing))? {
                Ok(()) => return Ok(None),
                Err(NotPrincipal::NotATyping(error)) => {
                    self.mismatch(&marked, typing, *error).objection(span, NOT_A_TYPING)
                }
                Err(NotPrincipal::Superfluous(name)) => {
                    too_special(format!("`{name}` is not free in the term, and needs no type"))
                }
                Err(NotPrincipal::Identified(ty)) => {
                    too_special(format!("`{ty}` stands for two types that need not be the same"))
                }
                Err(NotPrincipal::Specialised(ty)) => too_special(format!(
                    "it has `{ty}` where any type would do{}",
                    self.why_constant(&ty)
                )),
                Err(_) => too_special("it is an instance of another".to_owned()),
            };
        Ok(Some(objection.spoiler(match self.infer(term)? {
            Ok(principal) => format!("the most general is `{principal}`"),
            Err(_) => "the term is untypable".to_owned(),
        })))
    }

    /// Why an atom that looks like a type variable is none, as the end of a sentence.
    fn why_constant(&self, ty: &Type) -> String {
        let Shape::Atom(name) = ty.shape() else { return String::new() };
        let cause = match (self.cx.is_taken(Namespace::Type, name), self.is_constant(name)) {
            (true, _) => "it is declared",
            _ if is_usual_base_type(name) => "it is the name of a base type",
            (_, true) => "an assumption mentions it",
            _ => "an annotation or a `def` mentions it",
        };
        format!("; `{name}` is a constant, since {cause}")
    }

    /// What an answer to `#infer` or `#principal` says. It may repeat an assumption, but not change one.
    pub(super) fn typing(&self, answer: &AnswerForm) -> SystemResult<Result<Typing, Diagnostic>> {
        let (context, ty) = match answer {
            AnswerForm::Type(ty) => (&[][..], ty),
            AnswerForm::Typing(context, ty) => (&context[..], ty),
            _ => return Err(self.cx.internal_error("an answer is no typing")),
        };
        let mut free = Vec::new();
        for (name, written) in context {
            let text = &name.text;
            let message = match self.cx.meaning(Namespace::Term, text) {
                None if !self.cx.is_taken(Namespace::Term, text) => {
                    free.push((text.clone(), lower::ty(self.cx, written)?));
                    continue;
                }
                Some(meaning) if let Some(assumed) = meaning.as_simple_assumption() => {
                    if self.are_equivalent(assumed, &lower::scheme(self.cx, written)?)? {
                        continue;
                    }
                    format!("`{text}` is not free: it is assumed to have type `{assumed}`")
                }
                Some(_) => format!("`{text}` is not free: it is a `def`"),
                None => format!("`{text}` is not free: it is built in"),
            };
            return Ok(Err(Diagnostic::new(Code::WrongAnswer, name.span, message)));
        }
        Ok(Ok(Typing { free, scheme: lower::scheme(self.cx, ty)? }))
    }

    pub(super) fn are_equivalent(&self, this: &Scheme, that: &Scheme) -> SystemResult<bool> {
        self.under(&[], |it| Ok(it.subsumes(this, that)? && it.subsumes(that, this)?))
    }

    pub(super) fn derive(
        &self,
        query: &Query,
        answer: Option<&AnswerForm>,
    ) -> SystemResult<Option<Evidence<'a>>> {
        let cx = self.cx;
        let (term, typing) = match (query, answer) {
            (Query::Goal(_, ty) | Query::Annotate(_, ty), Some(AnswerForm::Term(term)))
            | (Query::Check(term, ty), _) => (term, Some(lower::scheme(cx, ty)?.into())),
            (Query::Infer(_) | Query::Principal(_), Some(AnswerForm::Verdict(_))) => {
                return Ok(None);
            }
            (Query::Infer(term) | Query::Principal(term), Some(answer)) => {
                (term, self.typing(answer)?.ok())
            }
            (Query::Infer(term) | Query::Principal(term), None) => (term, self.infer(term)?.ok()),
            (Query::Subtype(general, _, special), _) if self.system == System::HindleyMilner => {
                let assumed = vec![("x".into(), lower::scheme(cx, general)?)];
                return self.evidence(
                    assumed,
                    &Term::free("x"),
                    &lower::scheme(cx, special)?,
                    None,
                );
            }
            _ => return Ok(None),
        };
        let Some(Typing { free, mut scheme }) = typing else { return Ok(None) };
        let marked = Marked::new(cx, term, &|name| self.abbreviation(name))?;
        let mut assumed = self.named_in(&marked.term)?;
        if self.system == System::Simple {
            let atoms = Type::atoms(free.iter().map(|(_, ty)| ty), cx.budget)?;
            let is_taken = |name: &Name| self.is_constant(name) || atoms.contains(name);
            scheme =
                scheme.open(&scheme.variables_named_apart(is_taken, cx.budget)?, cx.budget)?.into();
        }
        assumed.extend(free.into_iter().map(|(name, ty)| (name, ty.into())));
        self.evidence(assumed, &marked.term.clone(), &scheme, Some(marked))
    }

    fn evidence(
        &self,
        assumed: Vec<(Name, Scheme)>,
        term: &Term,
        scheme: &Scheme,
        marked: Option<Marked>,
    ) -> SystemResult<Option<Evidence<'a>>> {
        let (proof, budget) = (self.under(&assumed, |it| it.prove(term, scheme))?, self.cx.budget);
        Ok(proof.ok().map(|proof| {
            Evidence::new(
                proof,
                move |line| line.print(&assumed, budget),
                move |line| marked.as_ref()?.place_of(&line.term),
            )
        }))
    }
}
