//! The operations.

macro_rules! define_op {
    ($($name:ident $description:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Op { $($name),* }

        impl Op {
            pub(super) const ALL: &[Self] = &[$(Self::$name),*];

            pub(super) fn description(self) -> &'static str {
                match self { $(Self::$name => $description),* }
            }
        }
    };
}

// `explain code` prints these descriptions, with each `$name` replaced by the operand of that name.
define_op! {
    Move "$result = $source",
    Moves "$result = $source; $second = $second_source; $third = $third_source",
    Literal "$result = $word",
    Add "$result = $left + $right",
    AddK "$result = $left + $word",
    Sub "$result = $left - $right",
    Mul "$result = $left * $right",
    MulK "$result = $left * $word",
    Div "$result = $left / $right",
    DivK "$result = $left / $divisor",
    Rem "$result = $left % $right",
    RemK "$result = $left % $divisor",
    Wrap32 "$result = low 32 bits of $source",
    Cons "$result = $left :: $right",
    Pair "$result = ($left, $right)",
    Cell "$result = cell $source",
    Record "$result = $header [$left, $right]",
    Closure0 "$result = $header",
    Closure1 "$result = $header [$captured]",
    Closure2 "$result = $header [$captured]",
    Closure3 "$result = $header [$captured]",
    Closure4 "$result = $header [$captured]",
    Closure5 "$result = $header [$captured]",
    Blank "$result = blank $header",
    Field "$result = $source[$number]",
    Part "$result = $source[$number] if that is a cons",
    Store "$object[$number] = $content",
    Data "fail if $subject is a procedure",
    IfLess "$if $subject < $other goto $target",
    IfLessK "$if $subject < $word goto $target",
    IfSame "$if $subject is $other goto $target",
    IfSameK "$if $subject is $word goto $target",
    IfEqual "$if $subject = $other goto $target",
    IfTag "$if $subject has tag $number goto $target",
    IfKind "$if $subject is a record#$number goto $target",
    IfArity "$if $subject is a closure of arity $number goto $target",
    IfTakes "$if $subject takes $number arguments at once goto $target",
    Jump "goto $target",
    Loop "step; goto $target",
    Call "$answer = call $target, frame at $frame",
    CallClosure "$itself = $callee; $answer = call $callee, frame at $frame",
    TailClosure "$itself = $callee; step; goto $callee",
    CallCurried "$itself = $callee; $answer = call $callee with $count arguments, frame at $frame",
    TailCurried "$itself = $callee; step; goto $callee with $count arguments",
    Return "return $subject",
    Force "$answer = force $callee, frame at $frame",
    StartThunk "$result = start thunk $source",
    FinishThunk "finish thunk $object with $content",
    Host "return host function $number of the registers below $end",
    Halt "halt with $subject",
}

impl Op {
    pub(super) fn allocates(self) -> bool {
        matches!(self, Self::Cons | Self::Pair | Self::Cell | Self::Record)
            || self.may_make_closure()
    }

    pub(super) fn may_make_closure(self) -> bool {
        use Op::*;
        matches!(self, Closure0 | Closure1 | Closure2 | Closure3 | Closure4 | Closure5 | Blank)
    }

    pub(super) fn is_branch(self) -> bool {
        use Op::*;
        matches!(
            self,
            IfLess | IfLessK | IfSame | IfSameK | IfEqual | IfTag | IfKind | IfArity | IfTakes
        )
    }

    /// Whether it may push a frame, which returns to the next instruction.
    pub(super) fn is_call(self) -> bool {
        matches!(self, Self::Call | Self::CallClosure | Self::CallCurried | Self::Force)
    }
}
