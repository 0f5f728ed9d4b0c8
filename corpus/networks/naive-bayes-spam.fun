// Naive Bayes over three words, of which the first and the last are in the message.
// Spam weighs 0.4 * 0.6 * 0.9 * 0.3, and other mail 0.6 * 0.05 * 0.6 * 0.2.
let rates = [| (0.6, 0.05); (0.1, 0.4); (0.3, 0.2) |]
let message = [| true; false; true |]
let spam = sample (Bernoulli(0.4))
for ((inSpam, inOther), present) in Array.zip rates message do
    observe (present = sample (Bernoulli(if spam then inSpam else inOther)))
spam

// expect evidence = 171/2500
// expect P(false) = 1/19
// expect P(true) = 18/19
// expect no warning
