//! `#derive` in the explicitly typed systems: what does not depend on the [`Dialect`].

use itype_calculi::explicit::kernel::{Flaw, TypeFormer, is_same_judgement};
use itype_calculi::explicit::{self as core, Context, Failure, Form, Judgement, Statement};
use itype_calculi::{Name, Proof};
use itype_syntax::ast::{Claim, Declaration};

use super::{CheckCtx, Dialect, Explicit, Lowering, as_shown};
use crate::scope::entry_name;
use crate::system::{Abort, ItemCtx, Meaning, Note, SystemResult};
use crate::systems::derivation::{
    Citable, MAX_SHOWN_BYTES, Objection, Printed, Proved, Rules, Sequent, steps,
};
use crate::{Diagnostic, Namespace};

pub(super) struct ExplicitRules<'a, D: Dialect> {
    pub system: Explicit<D>,
    pub work: CheckCtx<'a, D>,
}

impl<D: Dialect> Rules for ExplicitRules<'_, D> {
    type Judgement = Judgement;
    type Rule = D::Rule;

    fn rules(&self) -> Vec<Citable<D::Rule>> {
        D::citable_rules(self.work.cx)
    }

    fn restates(&mut self, entry: &Declaration, type_variables: &[&Name]) -> SystemResult<bool> {
        let (work, (namespace, name)) = (&mut self.work, entry_name(entry));
        let declared = match work.cx.meaning(namespace, &name.text) {
            Some(Meaning::TypeVariables(atoms)) => atoms.get(&name.text).map(|atom| atom.meaning()),
            meaning => meaning.and_then(|it| it.global(&name.text)).map(|global| &global.ty),
        };
        let Some(declared) = declared else { return Ok(false) };
        let written = work.lowering.entry_under(type_variables, entry)?;
        let Some(written) = written.outside(type_variables.len(), work.cx.budget)? else {
            return Ok(false);
        };
        let has_kind = namespace == Namespace::Type && D::HAS_KINDS;
        let written = if has_kind { written } else { D::with_kinds(work, &[], &written)? };
        let of = |ty: &core::Type| Judgement {
            context: Context::default(),
            statement: Statement::Subtyping(ty.clone(), ty.clone()),
        };
        Ok(is_same_judgement(&of(&written), &of(declared), work.cx.budget)?)
    }

    fn read(&mut self, sequent: &Sequent<'_>) -> SystemResult<Judgement> {
        self.work.lowering = Lowering::new(self.work.cx, D::HAS_KINDS);
        let judgement = self.work.lowering.judgement(sequent)?;
        D::elaborate_judgement(&mut self.work, judgement)
    }

    fn check(
        &mut self,
        rule: D::Rule,
        conclusion: &Judgement,
        premises: &[&Judgement],
    ) -> SystemResult<Option<Objection<Judgement>>> {
        let flaw = D::check_inference(&mut self.work, rule, conclusion, premises)?.err();
        Ok(flaw.map(|flaw| objection(self.work.cx, conclusion, flaw)))
    }

    fn is_statement(&mut self, line: &Judgement, statement: &Judgement) -> SystemResult<bool> {
        Ok(is_same_judgement(line, statement, self.work.cx.budget)?)
    }

    fn prove(&mut self, sequent: &Sequent<'_>, _: &Judgement) -> SystemResult<Proved> {
        self.work.cx.under(sequent.entries(), |cx| {
            self.system.run(cx, |work| match work.prove_claim(sequent.claim)? {
                Ok(proof) => steps(cx, &proof, |it| {
                    Ok(print(cx, it, &|it, name| cx.is_taken(it, name), cx.max_answer_bytes()))
                }),
                Err(reasons) => Ok(Proved::Fails(reasons)),
            })
        })
    }

    fn print(&mut self, judgement: &Judgement) -> SystemResult<Option<Printed>> {
        // A type variable named like an atom would be read as that atom.
        let cx = self.work.cx;
        Ok(print(
            cx,
            judgement,
            &|it, name| it == Namespace::Type && cx.is_taken(it, name),
            MAX_SHOWN_BYTES,
        ))
    }
}

/// A proof, or the reasons why there is none.
pub(super) type Attempt<R> = Result<Proof<Judgement, R>, Vec<Note>>;

impl<D: Dialect> CheckCtx<'_, D> {
    fn prove_claim(&mut self, claim: &Claim) -> SystemResult<Attempt<D::Rule>> {
        let Claim::Typing(term, ty) = claim else { return D::prove_relation(self, claim) };
        let (term, ty) = (self.term(term)?, self.ty(ty)?);
        let proved = D::prove(&mut self.calculus, &term, ty);
        let is_inconclusive = matches!(&proved, Err(Failure::At(_, it)) if D::is_inconclusive(it));
        match self.diagnosed(proved)? {
            Ok(proof) => Ok(Ok(proof)),
            Err(error) if is_inconclusive => Err(Abort::from(error)),
            Err(Diagnostic { message, notes, .. }) => {
                Ok(Err(Note::list([message].into_iter().chain(notes))))
            }
        }
    }
}

/// The judgement, with no variable whose name `is_taken`.
fn print(
    cx: &ItemCtx<'_>,
    judgement: &Judgement,
    is_taken: &dyn Fn(Namespace, &str) -> bool,
    limit: usize,
) -> Option<Printed> {
    let types = &|name: &str| is_taken(Namespace::Type, name);
    let text = as_shown(cx, judgement).print_whole(
        types,
        &|name| is_taken(Namespace::Term, name),
        limit,
    )?;
    let is_typing = matches!(judgement.statement, Statement::Typing(..));
    let terms = if is_typing { text.terms } else { Vec::new() };
    Some(Printed { types: text.types, terms, claim: text.statement, is_typing })
}

fn objection(cx: &ItemCtx<'_>, line: &Judgement, flaw: Flaw) -> Objection<Judgement> {
    let shown = |ty: &core::Type| line.context.show_type(ty);
    let is_typing = matches!(line.statement, Statement::Typing(..));
    match flaw {
        Flaw::NeedsPremise(place, needed) => Objection::NeedsPremise(place, needed),
        Flaw::NeedsTyping(place, context, term) => {
            let (term, statement) = (context.show_term(&term), line.statement.clone());
            let whole =
                print(cx, &Judgement { context, statement }, &|_, _| false, MAX_SHOWN_BYTES);
            let own = print(cx, line, &|_, _| false, MAX_SHOWN_BYTES);
            let entries = |it: Printed| [it.types, it.terms].concat().join(", ");
            let context = match whole.map(entries) {
                Some(needed) if Some(&needed) != own.map(entries).as_ref() => format!("`{needed}`"),
                _ => "this context".to_owned(),
            };
            Objection::Premise(
                place,
                format!("needs a premise that gives `{term}` a type in {context}"),
            )
        }
        Flaw::NeedsSubtyping(place, lower) => Objection::Premise(
            place,
            format!("needs a subtyping with `{}` on its left", shown(&lower)),
        ),
        Flaw::ExtraPremise(place) => {
            Objection::Premise(place, "has no use for this premise".into())
        }
        Flaw::NeedsType(_, needed) if is_typing => {
            Objection::Type(format!("gives the type `{}` here", shown(&needed)))
        }
        Flaw::NeedsType(found, needed) => {
            Objection::Claim(format!("needs `{}` in place of `{}`", shown(&needed), shown(&found)))
        }
        Flaw::NeedsForm(ty, former) => {
            let former = match former {
                TypeFormer::Arrow => "an arrow",
                TypeFormer::Forall => "a `forall`",
                TypeFormer::Exists => "an existential type",
                _ => "a type variable",
            };
            Objection::Claim(format!("needs {former}, not `{}`", shown(&ty)))
        }
        Flaw::NeedsField(ty, label) if matches!(ty.form(), Form::Record(_)) => {
            Objection::Claim(format!("needs a field `{label}` in `{}`", shown(&ty)))
        }
        Flaw::NeedsField(ty, label) => {
            Objection::Claim(format!("needs a record with a field `{label}`, not `{}`", shown(&ty)))
        }
        Flaw::NeedsConjunct(have, wanted) => Objection::Type(format!(
            "needs `{}` to be a conjunct of `{}`",
            shown(&wanted),
            shown(&have)
        )),
        Flaw::NeedsKind(ty, kind) => Objection::Claim(format!(
            "needs `{}` to have the kind `{}`",
            shown(&ty),
            kind.abridged()
        )),
        Flaw::IllKinded(ty) => Objection::Claim(format!("needs `{}` to have a kind", shown(&ty))),
        Flaw::Unbound => Objection::Subject("needs this variable to be in the context".into()),
        _ => Objection::Rule("concludes no judgement of this form".into()),
    }
}
