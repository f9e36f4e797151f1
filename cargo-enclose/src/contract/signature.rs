//! The numbers in a type, from its name.

use super::leaf::{Leaf, Scalar};
use enclose_runtime::roundoff::Format;

/// The most numbers in the parameters, or in the result.
const MAX_LEAVES: usize = 4096;
/// The longest tuple that the harness can pass.
const MAX_PARTS: usize = 16;

/// Splits a list at its separators, outside any brackets.
fn parts(list: &str, separator: char) -> Vec<&str> {
    let mut depth = 0;
    let is_separator = |c: char| {
        depth += i32::from("([<".contains(c)) - i32::from(")]>".contains(c));
        depth == 0 && c == separator
    };
    list.split(is_separator).map(str::trim).filter(|part| !part.is_empty()).collect()
}

fn scalar(name: &str) -> Option<Scalar> {
    let bits =
        |digits: &str| if digits == "size" { Some(usize::BITS) } else { digits.parse().ok() };
    Some(match (name, name.split_at_checked(1)?) {
        ("f32", _) => Scalar::Float(Format::F32),
        ("f64", _) => Scalar::Float(Format::F64),
        ("bool", _) => Scalar::Bool,
        (_, (sign @ ("i" | "u"), digits)) => {
            Scalar::Integer { bits: bits(digits)?, is_signed: sign == "i" }
        }
        _ => return None,
    })
}

fn add_leaves(ty: &str, path: &str, leaves: &mut Vec<Leaf>) -> Result<(), String> {
    let within = |open: char, close: char| ty.strip_prefix(open)?.strip_suffix(close);
    if let Some(fields) =
        within('(', ')').map(|it| parts(it, ',')).filter(|it| it.len() <= MAX_PARTS)
    {
        return fields
            .iter()
            .enumerate()
            .try_for_each(|(place, ty)| add_leaves(ty, &format!("{path}.{place}"), leaves));
    }
    if let Some(&[element, length]) = within('[', ']').map(|it| parts(it, ';')).as_deref()
        && let Ok(length @ 0..=MAX_LEAVES) = length.parse()
    {
        // The type of its elements must be known even if it has none.
        add_leaves(element, path, &mut Vec::new())?;
        return (0..length)
            .try_for_each(|place| add_leaves(element, &format!("{path}[{place}]"), leaves));
    }
    let scalar = scalar(ty).filter(|_| leaves.len() < MAX_LEAVES).ok_or_else(|| {
        format!("`{ty}` in the signature, which may hold up to {MAX_LEAVES} numbers and `bool`s, in arrays and tuples")
    })?;
    leaves.push(Leaf { path: path.to_owned(), scalar, limbs: scalar.inputs() });
    Ok(())
}

/// The numbers in a type, with paths that start with `root`, each with all its finite values.
pub fn leaves_of(ty: &str, root: &str) -> Result<Vec<Leaf>, String> {
    let mut leaves = Vec::new();
    add_leaves(ty, root, &mut leaves).map(|()| leaves)
}

/// Likewise for a list `(A, (B, ()))`, whose items have these roots.
pub fn leaves_of_list(
    mut list: &str,
    mut roots: impl Iterator<Item = String>,
) -> Result<Vec<Leaf>, String> {
    let mut leaves = Vec::new();
    while list != "()" {
        let inner =
            list.strip_prefix('(').and_then(|it| it.strip_suffix(')')).map(|it| parts(it, ','));
        let (Some(&[first, rest]), Some(root)) = (inner.as_deref(), roots.next()) else {
            return Err(format!("the types `{list}`"));
        };
        add_leaves(first, &root, &mut leaves)?;
        list = rest;
    }
    Ok(leaves)
}
