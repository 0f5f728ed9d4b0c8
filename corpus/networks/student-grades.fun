// Koller and Friedman's student: the grade (0 is best), given a high test score and a weak reference.
// By enumeration of the 48 joint outcomes.
let hard = sample (Bernoulli(0.4))
let able = sample (Bernoulli(0.3))
let gradeWeights =
    match hard, able with
    | false, false -> [| 0.3; 0.4; 0.3 |]
    | true, false -> [| 0.05; 0.25; 0.7 |]
    | false, true -> [| 0.9; 0.08; 0.02 |]
    | true, true -> [| 0.5; 0.3; 0.2 |]
let grade = sample (Categorical(gradeWeights))
let highScore = sample (Bernoulli(if able then 0.8 else 0.05))
let praise = [| 0.9; 0.6; 0.01 |]
let strongReference = sample (Bernoulli(praise.[grade]))
observe (highScore && not strongReference)
grade

// expect evidence = 385731/5000000
// expect P(0) = 92300/385731
// expect P(1) = 104440/385731
// expect P(2) = 20999/42859
// expect mean(grade) = 482422/385731
// expect variance(grade) = 99153509240/148788404361
// expect no warning
