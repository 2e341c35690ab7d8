//! The interned types of one question.

use std::cell::RefCell;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::convert::Conversions;
use super::{Declared, Form, Type, Variable};
use crate::{Budget, Budgeted, Name};

/// A type or a kind in a [`Store`].
///
/// Two are the same number when they are spelt alike, so that aliases and the names of binders
/// survive to be printed. [`Store::equal`] sees through the spelling.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Ty(u32);

impl Ty {
    /// `Top`.
    pub const TOP: Self = Self(0);
    /// `Bot`.
    pub const BOT: Self = Self(1);
    /// `Bool`.
    pub const BOOL: Self = Self(2);
    /// `Nat`.
    pub const NAT: Self = Self(3);
    /// The kind `*`.
    pub const STAR: Self = Self(4);
}

/// The number that a form has in every store, if it has one.
fn constant<T>(form: &Form<T>) -> Option<Ty> {
    Some(match form {
        Form::Top => Ty::TOP,
        Form::Bot => Ty::BOT,
        Form::Bool => Ty::BOOL,
        Form::Nat => Ty::NAT,
        Form::Star => Ty::STAR,
        _ => return None,
    })
}

pub(super) struct InternedType {
    pub(super) form: Form<Ty>,
    /// One more than the greatest loose index.
    pub(super) loose_index_range: u32,
    /// The greatest level of a [`Variable`] in it, or 0.
    pub(super) level: u32,
    pub(super) has_unknowns: bool,
    /// Whether it has no alias, application, `for` or intersection, and so is in normal form.
    pub(super) is_plain: bool,
    /// The number of nodes with all sharing undone, saturating.
    size: u16,
}

impl InternedType {
    /// Whether going through it again costs more than remembering the result.
    pub(super) fn is_worth_remembering(&self) -> bool {
        self.size > 16
    }
}

/// The types exported so far, each with the number of binders around it if that matters.
pub(super) type Exported = FxHashMap<(Ty, u32), Type>;

/// A node, its key in the table, the slack of both, and an entry in a memo.
const BYTES_PER_NODE: usize = 4 * size_of::<InternedType>();

/// Importing a type of this size again costs less than remembering it.
const MAX_UNREMEMBERED_SIZE: u64 = 12;

/// The types that one question has met. Setting one up costs two small allocations.
pub struct Store<'b> {
    /// What the question spends from.
    pub budget: &'b Budget,
    nodes: Vec<InternedType>,
    numbers: FxHashMap<Form<Ty>, Ty>,
    /// An entry holds its graph too: a freed node's identity could pass to another.
    imported: FxHashMap<usize, (Type, Ty)>,
    /// The way back, so that a `def`'s type shares the graphs of the types that it was built from.
    originals: FxHashMap<Ty, Type>,
    meanings: FxHashMap<Declared, Ty>,
    /// What each unknown kind was found to be.
    pub(crate) solutions: Vec<Option<Ty>>,
    pub(super) conversions: Conversions,
    /// Whether `Top` is a type. If not, it only marks a variable that has no bound.
    pub(super) has_top: bool,
    /// The types of the message that is being worded, and how each was shown.
    pub(super) message: RefCell<Option<Vec<(Type, String)>>>,
}

impl<'b> Store<'b> {
    /// A store with only the constants in it.
    pub fn new(budget: &'b Budget) -> Self {
        let mut nodes = Vec::with_capacity(32);
        let constants = [Form::Top, Form::Bot, Form::Bool, Form::Nat, Form::Star];
        nodes.extend(constants.map(|form| InternedType {
            form,
            loose_index_range: 0,
            level: 0,
            has_unknowns: false,
            is_plain: true,
            size: 1,
        }));
        Self {
            budget,
            nodes,
            numbers: FxHashMap::with_capacity_and_hasher(28, Default::default()),
            imported: FxHashMap::default(),
            originals: FxHashMap::default(),
            meanings: FxHashMap::default(),
            solutions: Vec::new(),
            conversions: Conversions::default(),
            has_top: true,
            message: RefCell::default(),
        }
    }

    /// The type of the given form.
    pub fn intern(&mut self, form: Form<Ty>) -> Budgeted<Ty> {
        if let Some(constant) = constant(&form) {
            return Ok(constant);
        }
        let (mut loose_index_range, mut level, mut has_unknowns) = match &form {
            Form::Bound(index) => (index + 1, 0, false),
            Form::Variable(variable) => (0, variable.level, false),
            form => (0, 0, matches!(form, Form::Unknown(_))),
        };
        let (mut width, mut size) = (0, 1_u16);
        let mut is_plain = !matches!(
            form,
            Form::Alias(_) | Form::Apply(..) | Form::For(..) | Form::Meet(_) | Form::Choice(_)
        );
        form.for_each(|&part, binders| {
            let part = self.node(part);
            loose_index_range =
                loose_index_range.max(part.loose_index_range.saturating_sub(binders));
            level = level.max(part.level);
            has_unknowns |= part.has_unknowns;
            is_plain &= part.is_plain;
            size = size.saturating_add(part.size);
            width += 1;
        });
        self.budget.spend(1 + width / 4)?;
        let vacancy = match self.numbers.entry(form) {
            Entry::Occupied(known) => return Ok(*known.get()),
            Entry::Vacant(vacancy) => vacancy,
        };
        let form = vacancy.key().clone();
        self.budget.spend(3)?;
        let bytes_per_part = if let Form::Record(_) = form { size_of::<(Name, Ty)>() } else { 4 };
        self.budget.reserve(BYTES_PER_NODE + width * bytes_per_part)?;
        let ty = Ty(self.nodes.len() as u32);
        vacancy.insert(ty);
        self.nodes.push(InternedType {
            form,
            loose_index_range,
            level,
            has_unknowns,
            is_plain,
            size,
        });
        Ok(ty)
    }

    /// How many types it holds.
    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn node(&self, ty: Ty) -> &InternedType {
        &self.nodes[ty.0 as usize]
    }

    /// The outermost form as it is spelt. [`Store::view`] looks through aliases.
    pub fn form(&self, ty: Ty) -> &Form<Ty> {
        &self.node(ty).form
    }

    /// The greatest level of a variable in the type, or 0.
    pub(crate) fn level(&self, ty: Ty) -> u32 {
        self.node(ty).level
    }

    /// Whether the type has no loose index.
    pub(crate) fn is_closed(&self, ty: Ty) -> bool {
        self.node(ty).loose_index_range == 0
    }

    pub(crate) fn has_unknowns(&self, ty: Ty) -> bool {
        self.node(ty).has_unknowns
    }

    pub(crate) fn variable(&mut self, name: &Name, level: u32, classifier: Ty) -> Budgeted<Ty> {
        self.intern(Form::Variable(Variable { name: name.clone(), level, classifier }))
    }

    /// The bound or kind of a variable or an atom.
    pub fn classifier(&mut self, ty: Ty) -> Budgeted<Option<Ty>> {
        match self.form(ty) {
            Form::Variable(variable) => Ok(Some(variable.classifier)),
            Form::Atom(atom) => self.meaning(&atom.clone()).map(Some),
            _ => Ok(None),
        }
    }

    pub(super) fn meaning(&mut self, declared: &Declared) -> Budgeted<Ty> {
        if let Some(&known) = self.meanings.get(declared) {
            return Ok(known);
        }
        let meaning = self.import(declared.meaning())?;
        self.meanings.insert(declared.clone(), meaning);
        Ok(meaning)
    }

    /// A kind that inference has yet to find.
    pub(crate) fn unknown(&mut self) -> Budgeted<Ty> {
        self.solutions.push(None);
        self.intern(Form::Unknown(self.solutions.len() as u32 - 1))
    }

    /// The kind, or what it was found to be if it was unknown.
    pub(crate) fn solved(&self, mut kind: Ty) -> Budgeted<Ty> {
        while let Form::Unknown(number) = self.form(kind)
            && let Some(solution) = self.solutions[*number as usize]
        {
            self.budget.spend(1)?;
            kind = solution;
        }
        Ok(kind)
    }

    /// Takes in a type, but not the declarations that it names. Loose indices stay loose.
    pub fn import(&mut self, ty: &Type) -> Budgeted<Ty> {
        if let Some(constant) = constant(ty.form()) {
            return Ok(constant);
        }
        let may_be_shared = ty.mark().is_none() && ty.size() > MAX_UNREMEMBERED_SIZE;
        if may_be_shared && let Some(&(_, known)) = self.imported.get(&ty.identity()) {
            return Ok(known);
        }
        let budget = self.budget;
        let form = ty.form().try_map(|part, _| budget.descend(|| self.import(part)))?;
        let imported = self.intern(form)?;
        if may_be_shared {
            budget.reserve(80)?;
            self.originals.insert(imported, ty.clone());
            self.imported.insert(ty.identity(), (ty.clone(), imported));
        }
        Ok(imported)
    }

    /// The type as a graph that outlives the store. A kind that is still unknown becomes `*`.
    pub fn export(&self, ty: Ty) -> Budgeted<Type> {
        self.export_under(ty, 0)
    }

    /// The type as it is written under `depth` type binders, whose variables have the levels
    /// from 1 to `depth`.
    pub(super) fn export_under(&self, ty: Ty, depth: u32) -> Budgeted<Type> {
        let capacity = usize::from(self.node(ty).size).min(self.len()).min(28);
        self.export_with(
            ty,
            depth,
            &mut Exported::with_capacity_and_hasher(capacity, Default::default()),
        )
    }

    /// The same, sharing its parts with earlier exports under those binders.
    pub(super) fn export_with(&self, ty: Ty, depth: u32, done: &mut Exported) -> Budgeted<Type> {
        self.export_part(ty, depth, depth, done)
    }

    fn export_part(&self, ty: Ty, outer: u32, depth: u32, done: &mut Exported) -> Budgeted<Type> {
        let ty = self.solved(ty)?;
        let key = (ty, if outer == 0 || self.level(ty) == 0 { 0 } else { depth });
        let original = self.originals.get(&ty).filter(|_| self.level(ty) == 0);
        if let Some(known) = original.or_else(|| done.get(&key)) {
            return Ok(known.clone());
        }
        self.budget.spend(3)?;
        self.budget.reserve(2 * size_of::<InternedType>())?;
        let exported = Type::from(match self.form(ty) {
            Form::Unknown(_) => Form::Star,
            Form::Variable(variable) if variable.level <= outer => {
                Form::Bound(depth - variable.level)
            }
            form => form.try_map(|&part, binders| {
                self.budget.descend(|| self.export_part(part, outer, depth + binders, done))
            })?,
        });
        done.insert(key, exported.clone());
        Ok(exported)
    }
}
