// A sum type with no payloads is a loop range, and indexes an array built over it.
// Only a dry spring with a dry autumn is removed, which leaves 1 - 0.8 * 0.5.
type Season = Spring | Summer | Autumn
let wet = [| for season in Season -> sample (Bernoulli(if season = Spring then 0.2 else 0.5)) |]
let passes = wet.[Spring] || wet.[Autumn]
observe passes
wet

// expect evidence = 3/5
// expect P(wet[Spring] = false) = 2/3
// expect P(wet[Spring] = true) = 1/3
// expect P(wet[Summer] = false) = 1/2
// expect P(wet[Summer] = true) = 1/2
// expect P(wet[Autumn] = false) = 1/6
// expect P(wet[Autumn] = true) = 5/6
// expect no warning
