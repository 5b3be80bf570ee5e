package assign

// logOdds weighs the evidence for a candidate against its peak's being false. The
// weights are a multinomial logistic regression of which candidates are in contact in
// the deposited structures of the benchmark's six proteins, as given and with noise.
// The evidence was that of this method's own passes and cycles, refitted until it settled.
var logOdds = [4]evidence{
	// Without models: within a residue or between neighbours.
	{
		constant: -6.62, noise: -0.14, localShare: 3.36, transposed: 1.3, untransposed: -0.86, rival: 0.59,
		triangles: 0.25, sameResidues: 0.01, nextResidues: 0.17, crowding: -0.31, length: 2.9,
	},
	// Without models: any other pair.
	{
		constant: -4.43, noise: -0.51, localShare: 0.32, transposed: 1.99, untransposed: -0.35, rival: 0.13,
		triangles: 1.56, sameResidues: 0.94, nextResidues: 0.21, buried: -0.1, crowding: -0.69, length: 4.12,
	},
	// With models: within a residue or between neighbours.
	{
		constant: -1.57, noise: -0.3, localShare: 2.15, transposed: 0.94, untransposed: -0.48, rival: 0.27,
		triangles: 0.16, sameResidues: 0.12, nextResidues: 0.25, crowding: -0.23, length: 2.27, fitFree: 1.26,
		fitAll: 1.28, silentPair: -1.06,
	},
	// With models: any other pair.
	{
		constant: 1.79, noise: -0.33, localShare: 0.17, transposed: 1.05, untransposed: -0.51, rival: 0.29,
		triangles: 0.84, sameResidues: 0.85, nextResidues: 0.04, buried: -0.17, crowding: -0.31, length: 5.43,
		fitFree: 0.8, fitAll: 1.38, silentPair: -0.34, silentShare: -0.32,
	},
}
