// Skill rating with draws. The values are the fixed point of a separate program that iterates these updates.
type Team
data games : (home_team: Team * away_team: Team * home_score: int * away_score: int)[]
let skill = [| for team in Team -> sample (Gaussian(0.0, 1.0)) |]
let performance team = sample (Gaussian(skill.[team], 1.0))
for (home, away, scored, conceded) in games do
    let lead = performance home - performance away
    if scored > conceded then observe (lead > 0.0)
    elif scored < conceded then observe (lead < 0.0)
    else observe lead
skill

// run --engine ep --data games=skills.csv
// expect mean(skill[Otters]) ~ 0.28704111684578 within 1e-6
// expect mean(skill[Herons]) ~ 0.53875235096009 within 1e-6
// expect mean(skill[Voles]) ~ -0.10510659924597 within 1e-6
// expect mean(skill[Newts]) ~ -0.72068686855991 within 1e-6
// expect variance(skill[Otters]) ~ 0.47533343966503 within 1e-6
// expect no warning
