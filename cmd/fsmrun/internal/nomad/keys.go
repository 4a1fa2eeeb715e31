package nomad

import (
	"maps"
	"slices"
	"strings"
)

// honoured has the keys that state the problem or its limits. Only vectors may be given more than once.
var honoured = map[string]struct {
	read    func(*reader, entry) error
	repeats bool
}{
	"DIMENSION":                 {read: readEarlier},
	"REJECT_UNKNOWN_PARAMETERS": {read: readEarlier},

	"X0":             {(*reader).readStart, true},
	"LOWER_BOUND":    {func(r *reader, e entry) error { return r.readVector(r.lower, e) }, true},
	"UPPER_BOUND":    {func(r *reader, e entry) error { return r.readVector(r.upper, e) }, true},
	"GRANULARITY":    {func(r *reader, e entry) error { return r.readVector(r.step, e) }, true},
	"BB_INPUT_TYPE":  {func(r *reader, e entry) error { return r.assign(r.kinds, e.key, e.pieces(), kind) }, true},
	"FIXED_VARIABLE": {(*reader).readFixed, true},

	"BB_EXE":                  {read: (*reader).readCommand},
	"BB_OUTPUT_TYPE":          {read: (*reader).readOutputs},
	"BB_REDIRECTION":          {read: func(r *reader, e entry) (err error) { r.redirected, err = e.boolean(); return err }},
	"SOLUTION_FILE":           {read: (*reader).readSolutionFile, repeats: true},
	"DMULTIMADS_OPTIMIZATION": {read: readEarlier}, // BB_OUTPUT_TYPE says how many objectives there are
	"MULTI_OVERALL_BB_EVAL":   {read: (*reader).readBudget},
	"TMP_DIR":                 {read: (*reader).readTempDir},

	"MAX_BB_EVAL":       {read: (*reader).readBudget},
	"MAX_EVAL":          {read: (*reader).readBudget},
	"MAX_SIM_BB_EVAL":   {read: (*reader).readBudget},
	"LH_EVAL":           {read: (*reader).readBudget},
	"MAX_BLOCK_EVAL":    {read: func(r *reader, e entry) (err error) { r.blocks, err = e.count(); return err }},
	"BB_MAX_BLOCK_SIZE": {read: func(r *reader, e entry) (err error) { r.blockSize, err = e.count(); return err }},
	"MAX_ITERATIONS":    {read: func(r *reader, e entry) (err error) { r.limits.Iterations, err = e.count(); return err }},
	"MAX_TIME":          {read: (*reader).readTime},
	"F_TARGET":          {read: (*reader).readTarget},
	"STOP_IF_FEASIBLE":  {read: (*reader).readStopIfFeasible},
	"H_MIN":             {read: (*reader).readHMin},
	"H_NORM":            {read: (*reader).readNorm},
	"SEED":              {read: (*reader).readSeed},

	"NB_THREADS_PARALLEL_EVAL": {read: (*reader).readJobs},
	"NB_THREADS_OPENMP":        {read: (*reader).readJobs},
}

func readEarlier(*reader, entry) error { return nil }

func (r *reader) readJobs(e entry) (err error) {
	r.limits.Jobs, err = e.count()
	return err
}

// readTempDir lets a folder pass that exists only on the machine where the file was written.
func (r *reader) readTempDir(e entry) error {
	w, err := e.only()
	if folder := r.inFolder(w.text); exists(folder) {
		r.tempDir = folder
	} else {
		r.ignored = append(r.ignored, e.key.text)
	}
	return err
}

// refused has the keys that would change the problem, and what each asks for. One that is set to "no" is harmless.
var refused = map[string]string{
	"BB_INPUT_INCLUDE_SEED":       "a seed in the input file",
	"BB_INPUT_INCLUDE_TAG":        "a tag in the input file",
	"DISCO_MADS_HID_CONST":        "keeping away from failed points",
	"DISCO_MADS_OPTIMIZATION":     "keeping away from discontinuities",
	"EVAL_SURROGATE_OPTIMIZATION": "optimising the surrogate in place of the black box",
	"NEIGHBORS_EXE":               "a categorical variable",
	"OPT_ONLY_SGTE":               "optimising the surrogate in place of the black box",
	"PERIODIC_VARIABLE":           "a periodic variable",
	"ROBUST_MADS":                 "a smoothed objective",
	"STAT_SUM_TARGET":             "a limit on the sum of an output",
	"USE_IBEX":                    "a constraint in an IBEX file",
}

// The keys of NOMAD 3 and 4 that only tune the search, the display or the files that NOMAD writes.
var (
	tuningFamilies = strings.Fields(`ANISOTROP CACHE_ COOP_MADS_ CS_ DIRECTION_TYPE DISCO_MADS_ DISPLAY_ DMULTIMADS_ EVAL_
		EXTENDED_POLL_ HOT_RESTART_ INITIAL_FRAME_ INITIAL_MESH_ INITIAL_POLL_ LH_ MESH_ MIN_FRAME_ MIN_MESH_ MIN_POLL_ MODEL_
		MULTI_ NM_ OPPORTUNISTIC_ ORTHO_ PSD_MADS_ QP_ QUAD_MODEL_ RANDOM_ ROBUST_MADS_ SEARCH_METHOD_ SEC_POLL_ SGTE SIMPLE_
		SOLUTION_FILE SPECULATIVE_SEARCH SSD_MADS_ SURROGATE_ TREND_MATRIX USER_ VNS`)
	tuningKeys = strings.Fields(`ADD_SEED_TO_FILE_NAMES ASYNCHRONOUS CLOSED_BRACE DISABLE EPSILON
		FRAME_CENTER_USE_CACHE HAS_SGTE HISTORY_FILE H_MAX_0 INF_STR INTENSIFICATION_TYPE INT_POLL_DIR_TYPES L_CURVE_TARGET
		MAX_CACHE_MEMORY MAX_CONSECUTIVE_FAILED_ITERATIONS MAX_EVAL_INTENSIFICATION
		MAX_ITERATION_PER_MEGAITERATION MAX_MESH_INDEX MAX_SGTE_EVAL MAX_SURROGATE_EVAL_OPTIMIZATION MEGA_SEARCH_POLL OPEN_BRACE
		POINT_DISPLAY_LIMIT POLL_UPDATE_BASIS RHO RNG_ALT_SEEDING SCALING SET_FILE SET_FILE_NAME SNAP_TO_BOUNDS STATS_FILE
		STOP_IF_PHASE_ONE_SOLUTION SYSTEM_FILE_NAME TRIAL_POINT_MAX_ADD_UP UNDEF_STR USE_CACHE_FILE_FOR_RERUN VARIABLE_GROUP`)
)

func onlyTunes(key string) bool {
	return slices.Contains(tuningKeys, key) ||
		slices.ContainsFunc(tuningFamilies, func(family string) bool { return strings.HasPrefix(key, family) })
}

// suggestion finds a key from which this one differs by one slip, so that only a letter or two in the middle differ.
func suggestion(key string) string {
	for _, known := range slices.Sorted(maps.Keys(honoured)) {
		a := key
		b := known
		for a != "" && b != "" && a[0] == b[0] {
			a = a[1:]
			b = b[1:]
		}
		for a != "" && b != "" && a[len(a)-1] == b[len(b)-1] {
			a = a[:len(a)-1]
			b = b[:len(b)-1]
		}
		if slip := max(len(a), len(b)); slip <= 2 && slip < len(known) {
			return "; did you mean " + known + "?"
		}
	}
	return `; to ignore unknown keys, add the line "REJECT_UNKNOWN_PARAMETERS no"`
}
