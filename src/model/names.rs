//! From a name to its handle. Entities, variables and constraints each have their own namespace.

use std::borrow::Cow;
use std::hash::BuildHasher;

use hashbrown::hash_table::Entry;
use hashbrown::{DefaultHashBuilder, HashTable};

use super::data::Data;
use super::{
    Arc, Circle, Constraint, Cylinder, Entity, Error, Line, Model, Parameter, Plane, Point, Quoted,
    Sphere, Unknown, limits, nearest,
};

/// A name that an expression may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Variable {
    Parameter(Parameter),
    Unknown(Unknown),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    pub entities: Index<Entity>,
    pub variables: Index<Variable>,
    pub constraints: Index<Constraint>,
}

/// Holds handles with their hashes, so that no name is stored twice or read again on growth.
#[derive(Clone, Debug)]
pub(crate) struct Index<H> {
    table: HashTable<(u32, H)>,
    hasher: DefaultHashBuilder,
}

impl<H> Default for Index<H> {
    fn default() -> Self {
        Self { table: HashTable::new(), hasher: DefaultHashBuilder::default() }
    }
}

/// The table reads both ends of a 64-bit hash.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl<H: Copy> Index<H> {
    pub(crate) fn len(&self) -> usize {
        self.table.len()
    }

    /// Whether there was memory for `more` names.
    pub(crate) fn try_reserve(&mut self, more: usize) -> bool {
        self.table.try_reserve(more, |entry| widen(entry.0)).is_ok()
    }

    fn get(&self, name: &str, is_named: impl Fn(H) -> bool) -> Option<H> {
        let hash = self.hasher.hash_one(name) as u32;
        self.table.find(widen(hash), |&(h, handle)| h == hash && is_named(handle)).map(|e| e.1)
    }

    /// Returns the earlier holder of the name, if there is one, and then changes nothing.
    fn insert(&mut self, name: &str, handle: H, is_named: impl Fn(H) -> bool) -> Option<H> {
        let hash = self.hasher.hash_one(name) as u32;
        let same = |&(h, other): &(u32, H)| h == hash && is_named(other);
        match self.table.entry(widen(hash), same, |entry| widen(entry.0)) {
            Entry::Occupied(entry) => Some(entry.get().1),
            Entry::Vacant(entry) => {
                entry.insert((hash, handle));
                None
            }
        }
    }
}

pub(super) fn foreign() -> Error {
    Error::new("a handle belongs to another model")
}

fn taken(holder: Option<&str>, name: &str) -> Result<(), Error> {
    limits::check_text(name)?;
    holder.map_or(Ok(()), |noun| {
        Err(Error::new(format!("the name is already taken by another {noun}"))
            .with_help("rename one of the two"))
    })
}

impl Data {
    pub(crate) fn find_entity(&self, name: &str) -> Option<Entity> {
        self.names.entities.get(name, |entity| self.entity_name(entity) == name)
    }

    pub(crate) fn find_variable(&self, name: &str) -> Option<Variable> {
        self.names.variables.get(name, |variable| self.variable_name(variable) == name)
    }

    fn variable_name(&self, variable: Variable) -> &str {
        match variable {
            Variable::Parameter(handle) => &self.parameters[handle.index()].name,
            Variable::Unknown(handle) => &self.unknowns[handle.index()].name,
        }
    }

    /// Enters the name of an entity that has just been stored.
    pub(super) fn register_entity(&mut self, name: &str, entity: Entity) -> Result<(), Error> {
        let mut index = std::mem::take(&mut self.names.entities);
        let holder = index.insert(name, entity, |other| self.entity_name(other) == name);
        self.names.entities = index;
        taken(holder.map(Entity::noun), name)?;
        limits::check_count(self.names.entities.len(), limits::NAMED, "entities")
    }

    pub(super) fn register_variable(&mut self, name: &str, new: Variable) -> Result<(), Error> {
        let mut index = std::mem::take(&mut self.names.variables);
        let holder = index.insert(name, new, |other| self.variable_name(other) == name);
        self.names.variables = index;
        taken(holder.map(|_| "parameter or unknown"), name)?;
        if name.contains('`') {
            return Err(Error::new("the name cannot contain a backtick"));
        }
        limits::check_count(self.names.variables.len(), limits::NAMED, "variables")
    }

    pub(crate) fn name_constraint(&mut self, handle: Constraint, name: &str) -> Result<(), Error> {
        let constraints = &mut self.constraints;
        if constraints.get(handle.index()).ok_or_else(foreign)?.name.is_some() {
            return Err(Error::new("it has a name already"));
        }
        let is_named = |other: Constraint| constraints[other.index()].name.as_deref() == Some(name);
        let holder = self.names.constraints.insert(name, handle, is_named);
        constraints[handle.index()].name = Some(name.into());
        taken(holder.map(|_| "constraint"), name)
    }
}

/// Any of a model's handles, [`Entity`] included. It cannot be implemented outside this crate.
pub trait Handle: Copy + sealed::Named {}

mod sealed {
    use super::{Cow, Model};

    #[allow(unnameable_types)]
    pub trait Named: Sized {
        const NOUN: &'static str;
        fn find(model: &Model, name: &str) -> Option<Self>;
        fn name(self, model: &Model) -> Cow<'_, str>;
        fn names(model: &Model) -> impl Iterator<Item = &str>;
    }
}

macro_rules! named {
    ($($handle:ident $noun:literal in $arena:ident by $find:ident as $sum:ident,)*) => {$(
        impl Handle for $handle {}

        impl sealed::Named for $handle {
            const NOUN: &'static str = $noun;

            fn find(model: &Model, name: &str) -> Option<Self> {
                match model.data.$find(name)? {
                    $sum::$handle(handle) => Some(handle),
                    _ => None,
                }
            }

            fn name(self, model: &Model) -> Cow<'_, str> {
                Cow::Borrowed(&model.data.$arena[self.index()].name)
            }

            fn names(model: &Model) -> impl Iterator<Item = &str> {
                model.data.$arena.iter().map(|named| &*named.name)
            }
        }
    )*};
}

named! {
    Point "point" in points by find_entity as Entity,
    Line "line" in lines by find_entity as Entity,
    Plane "plane" in planes by find_entity as Entity,
    Circle "circle" in circles by find_entity as Entity,
    Arc "arc" in arcs by find_entity as Entity,
    Sphere "sphere" in spheres by find_entity as Entity,
    Cylinder "cylinder" in cylinders by find_entity as Entity,
    Parameter "parameter" in parameters by find_variable as Variable,
    Unknown "unknown" in unknowns by find_variable as Variable,
}

impl Handle for Entity {}

impl sealed::Named for Entity {
    const NOUN: &'static str = "entity";

    fn find(model: &Model, name: &str) -> Option<Self> {
        model.data.find_entity(name)
    }

    fn name(self, model: &Model) -> Cow<'_, str> {
        Cow::Borrowed(model.data.entity_name(self))
    }

    fn names(model: &Model) -> impl Iterator<Item = &str> {
        model.entities().map(|entity| model.data.entity_name(entity))
    }
}

impl Handle for Constraint {}

impl sealed::Named for Constraint {
    const NOUN: &'static str = "constraint";

    fn find(model: &Model, name: &str) -> Option<Self> {
        let data = model.data();
        let is_named = |c: Self| data.constraint_name(c.index()) == name;
        data.names.constraints.get(name, is_named).or_else(|| {
            let numbered = Self(name.strip_prefix('#')?.parse().ok()?);
            (numbered.index() < data.constraints.len() && is_named(numbered)).then_some(numbered)
        })
    }

    fn name(self, model: &Model) -> Cow<'_, str> {
        model.data.constraint_name(self.index())
    }

    fn names(model: &Model) -> impl Iterator<Item = &str> {
        model.data.constraints.iter().filter_map(|constraint| constraint.name.as_deref())
    }
}

/// # Names
impl Model {
    /// The name of anything. A constraint without one is `#i`, after its index.
    pub fn name(&self, handle: impl Handle) -> Cow<'_, str> {
        handle.name(self)
    }

    /// The handle of any type that has this name, or an error that suggests the nearest name.
    ///
    /// ```
    /// # use protosolve::{Model, Parameter};
    /// let mut model = Model::new_2d();
    /// let width = model.parameter("width", 3.0);
    /// assert_eq!(model.lookup("width"), Ok(width));
    /// let error = model.lookup::<Parameter>("widht").unwrap_err();
    /// assert_eq!(error.help(), Some(r#"did you mean "width"?"#));
    /// ```
    pub fn lookup<H: Handle>(&self, name: &str) -> Result<H, Error> {
        H::find(self, name).ok_or_else(|| {
            let mut error = Error::new(format!("no {} is named {}", H::NOUN, Quoted(name)));
            let known: Vec<_> = H::names(self).take(9).map(|n| Quoted(n).to_string()).collect();
            if (1..9).contains(&known.len()) {
                error = error.with_help(format!("the model has {}", known.join(", ")));
            }
            let error = error.in_file(self.data.file.as_deref());
            match (self.data.find_entity(name), self.data.find_variable(name)) {
                (Some(entity), _) => error.with_help(format!("that {} will not do", entity.noun())),
                (_, Some(Variable::Parameter(_))) => error.with_help("that is a parameter"),
                (_, Some(Variable::Unknown(_))) => error.with_help("that is an unknown"),
                _ => error.suggest(nearest(name, H::names(self))),
            }
        })
    }

    /// The point of this name.
    pub fn find_point(&self, name: &str) -> Option<Point> {
        sealed::Named::find(self, name)
    }

    /// The entity of this name, whatever its kind.
    pub fn find_entity(&self, name: &str) -> Option<Entity> {
        sealed::Named::find(self, name)
    }

    /// The parameter of this name.
    pub fn find_parameter(&self, name: &str) -> Option<Parameter> {
        sealed::Named::find(self, name)
    }

    /// The unknown of this name.
    pub fn find_unknown(&self, name: &str) -> Option<Unknown> {
        sealed::Named::find(self, name)
    }

    /// The constraint of this name, which is `#i` for an unnamed one.
    pub fn find_constraint(&self, name: &str) -> Option<Constraint> {
        sealed::Named::find(self, name)
    }
}
