//! Typed `Copy` references to the parts of a model.

macro_rules! handles {
    ($($(#[$doc:meta])* $name:ident),* $(,)?) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub(crate) u32);

        impl $name {
            /// Its position among those of its kind, in the order they were added.
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

handles! {
    /// A point of a model.
    Point,
    /// A directed line; one through two points is also their segment.
    Line,
    /// An oriented plane (3D).
    Plane,
    /// A circle (2D).
    Circle,
    /// A counter-clockwise arc (2D).
    Arc,
    /// A sphere (3D).
    Sphere,
    /// An infinite cylinder (3D).
    Cylinder,
    /// An input that the user sets.
    Parameter,
    /// A number that the solver finds.
    Unknown,
    /// A constraint of a model.
    Constraint,
}

/// Any geometric entity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Entity {
    Point(Point),
    Line(Line),
    Plane(Plane),
    Circle(Circle),
    Arc(Arc),
    Sphere(Sphere),
    Cylinder(Cylinder),
}

macro_rules! entities {
    ($($name:ident $noun:literal),*) => {
        $(
            impl From<$name> for Entity {
                fn from(handle: $name) -> Self {
                    Self::$name(handle)
                }
            }
        )*

        impl Entity {
            /// What it is, as a word: `"point"`, `"line"` and so on.
            pub fn noun(self) -> &'static str {
                match self {
                    $(Self::$name(_) => $noun,)*
                }
            }
        }
    };
}

entities!(
    Point "point", Line "line", Plane "plane", Circle "circle", Arc "arc", Sphere "sphere",
    Cylinder "cylinder"
);
