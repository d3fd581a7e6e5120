//! What a language tells an editor about a text, whether or not that has errors.

use crate::text::Span;

#[derive(Default)]
pub struct Outline {
    pub bindings: Vec<Binding>,
    /// Each name that is used, and its binding if the text has that.
    pub uses: Vec<(Span, Option<BindingId>)>,
    /// The smallest expression or binder at the place that was asked about, and its type.
    pub focus: Option<(Span, String)>,
    /// The bindings that can be seen from that place, from the innermost.
    pub visible: Vec<BindingId>,
    /// The predefined names, with their types if they have any.
    pub predefined: Vec<(String, Option<String>)>,
    pub keywords: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BindingId(pub usize);

pub struct Binding {
    pub place: Span,
    /// From the name to the end of its value. A parameter has none.
    pub definition: Option<Span>,
    pub ty: Option<String>,
    pub is_function: bool,
    /// Code that is made at run time may use it, where no reading of the text can see that.
    pub may_have_hidden_uses: bool,
}
