//! The settings that say how a language scopes and binds its names.

/// Names of different kinds do not collide.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    Variable,
    Function,
    Subroutine,
    /// Predefined macros, which give way to a variable of the same name.
    Macro,
}

pub struct Names {
    pub case: Case,
    pub scoping: Scoping,
    pub calls: Calls,
    pub passing: Passing,
    /// What to tell someone who uses this undefined name.
    pub hint: fn(&str) -> Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Case {
    Significant,
    Ignored,
}

#[derive(Clone, Copy, Debug)]
pub enum Scoping {
    /// One scope. Assignment creates variables.
    Global { is_temporary: fn(&str) -> bool },
    /// Each routine has variables that outlive its calls, and sees only the shared outer ones.
    PerRoutine {
        is_shared: fn(&str) -> bool,
        /// Why a name, predefined or not, may not be assigned.
        readonly_reason: fn(name: &str, is_predefined: bool) -> Option<&'static str>,
    },
    /// Nested scopes with closures. Variables must be declared.
    Lexical,
    /// Nested scopes in which order is immaterial: a definition is computed on first use.
    Declarative,
}

/// What the name before an argument list can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Calls {
    /// Functions have their own names, apart from variables.
    Functions,
    /// A built-in, which cannot be assigned, or else a variable that holds a macro.
    BuiltinOrMacro,
    /// A defined variable, which is then subscripted, or else a function.
    VariableFirst,
    /// Any value. Operators and definitions are variables too, and can be replaced.
    Values,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    ByValue,
    /// A bare variable is shared with the callee, and arguments may be named or left out.
    ByReference,
    /// A parameter `$x` is lazy; a last one named `@` or `$` collects the rest.
    Sigils,
}

impl Case {
    pub fn fold(self, name: &str) -> std::borrow::Cow<'_, str> {
        match self {
            Self::Ignored if name.chars().any(char::is_uppercase) => name.to_lowercase().into(),
            _ => name.into(),
        }
    }
}
