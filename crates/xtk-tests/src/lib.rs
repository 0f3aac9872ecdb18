//! The tests of xtk as its users meet it, and the examples of its manual.

#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/cookbook.md")]
struct Cookbook;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/commands.md")]
struct Commands;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/helpers.md")]
struct Helpers;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/testing.md")]
struct Testing;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/tasks.md")]
struct Tasks;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/deploy.md")]
struct Deploy;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/dist.md")]
struct Dist;

#[cfg(doctest)]
#[doc = include_str!("../../../scripts-migration.md")]
struct Migration;

#[cfg(doctest)]
#[doc = include_str!(concat!(env!("OUT_DIR"), "/idioms.md"))]
struct Idioms;
