package results

import (
	"archive/zip"
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/assay-storage/assay/internal/testkit"
)

const headerStart = `{"format":1,"run_id":"r","part":1,"outcome":"complete",`

// GoodRecords has a valid header, samples and events for each benchmark. Between them they use the records that only some benchmarks have.
var GoodRecords = map[string][3]string{
	"spc1": {
		headerStart +
			`"kind":"spc1","benchmark":"spc1","origin":"measured",` +
			`"plan":{"time_scale":1,"spc1":{"iops":100,"sustain_ns":60,"depth":8}},` +
			`"hosts":[{"name":"h","logical_cpus":2,"memory_bytes":64}],"volumes":[{"asu":1,"bytes":4096,` +
			`"used_bytes":512}]}`,
		strings.Replace(goodSample, `"p"`, `"SUSTAIN"`, 1),
		`{"fleet":{"same_volumes_by":"marks","shares":[{"workers":3,"max_streams":4,"requests":[{"stream":"all","requests":2}],"schedule_error_ns":5}]}}
{"link":{"action":"cut","command":{"start_ns":6,"length_ns":7}}}
{"phase":"SUSTAIN","content":{"text":1,"sparse":1,"zeroed":1}}`,
	},
	"spc2": {
		headerStart +
			`"kind":"spc2","benchmark":"spc2","origin":"measured",` +
			`"plan":{"spc2":{"streams":[5],"vod_streams":10,"ramp_up_ns":9}}}`,
		strings.Replace(goodSample, `"p"`, `"LFP_1","active_streams":5`, 1),
		`{"phase":"LFP_1","test_run":{"transfer_bytes":4,"read_percent":50}}
{"power":{"input":"a","at_ns":[1,2],"watts":[3,4]}}`,
	},
	"pm": {
		headerStart +
			`"kind":"pm","benchmark":"pm","origin":"measured",` +
			`"engine":{"memory":{"modules":6,"regions":[{"bytes":64}],"timer_ns":20}},` +
			`"plan":{"pm":{"test":"replay","threads":[2],` +
			`"streams":[{"stream":"RND 64B Read","percent":100}],` +
			`"capture":{"step_ns":1,"steps":3,"replayed_steps":1,"requests":[[7]]}}}}`,
		strings.Replace(goodSample, `"p"`,
			`"p","threaded":{"threads":2,"five_nines_ns":6,"cpu_ticks":{"system":4,"user":5,"all":10}}`, 1),
		`{"phase":"p","step":{"workload":"w","stage":"replay"}}`,
	},
	"pts": {
		headerStart +
			`"kind":"pts","benchmark":"pts","origin":"imported",` +
			`"plan":{"pts":{"tests":["iops"],"ranges_percent":[75],"max_rounds":25}}}`,
		"",
		`{"reading":{"round":1,"read_percent":0,"block_bytes":4096,"iops":9}}`,
	},
	"fio": {
		headerStart + `"kind":"fio","benchmark":"fio","origin":"imported"}`, goodSample,
		`{"phase":"p","reported":{"iops":2,"distribution":[{"up_to_ns":4,"percent":60}],"jobs":[{"mbps":1,"p50_ns":3}]}}
{"phase":"p","series":{"quantity":"iops","at_ns":[1,2],"values":[3,4]}}`,
	},
}

// ParseRecords reads a part's files as Open does once their seal is verified.
func ParseRecords(header, samples, events string) (*Part, error) {
	files := tree{HeaderFile: []byte(header), SamplesFile: []byte(samples), EventsFile: []byte(events)}
	return parsePart(files, wholeFiles)
}

func TestImpossibleRecordsOfEveryBenchmarkAreRefused(t *testing.T) {
	t.Parallel()
	const huge = "9223372036854775807"
	for benchmark, edits := range map[string][][2]string{
		"spc1": {
			{`"iops":100`, `"iops":-1`},
			{`"iops":100`, `"iops":` + huge},
			{`"sustain_ns":60`, `"sustain_ns":-1`},
			{`"time_scale":1`, `"time_scale":-1`},
			{`"logical_cpus":2`, `"logical_cpus":-2`},
			{`"memory_bytes":64`, `"memory_bytes":-1`},
			{`"used_bytes":512`, `"used_bytes":8192`},
			{`"workers":3`, `"workers":-3`},
			{`"max_streams":4`, `"max_streams":-4`},
			{`"schedule_error_ns":5`, `"schedule_error_ns":-5`},
			{`"requests":2}`, `"requests":-2}`},
			{`"requests":2}`, `"requests":` + huge + `}`},
			{`"requests":2}`, `"requests":1},{"stream":"all","requests":1}`},
			{`"workers":3`, `"workers":3,"workers":4`},
			{`"cut"`, `"mend"`},
			{`"start_ns":6`, `"start_ns":-6`},
			{`"length_ns":7`, `"length_ns":` + huge},
			{`"zeroed":1`, `"zeroed":3`},
			{`"text":1`, `"text":2`},
			// Another program's figures would stand in for those of the samples.
			{`"content":{"text":1,"sparse":1,"zeroed":1}`, `"reported":{"iops":1000000}`},
		},
		"spc2": {
			{`"streams":[5]`, `"streams":[-5]`},
			{`"vod_streams":10`, `"vod_streams":` + huge},
			{`"ramp_up_ns":9`, `"ramp_up_ns":-9`},
			{`"active_streams":5`, `"active_streams":-5`},
			{`"bytes":8`, `"bytes":8,"starved":-1`},
			{`"transfer_bytes":4`, `"transfer_bytes":-4`},
			{`"read_percent":50`, `"read_percent":101`},
			{`[1,2]`, `[2,2]`},
			{`[3,4]`, `[3]`},
			{`[3,4]`, `[3,-4]`},
			{`[3,4]`, `[3,1e300]`},
		},
		"pm": {
			{`"modules":6`, `"modules":-6`},
			{`"bytes":64`, `"bytes":-64`},
			{`"timer_ns":20`, `"timer_ns":-20`},
			{`"threads":[2]`, `"threads":[-2]`},
			{`"percent":100`, `"percent":-1`},
			{`"percent":100`, `"percent":1e300`},
			{`"steps":3`, `"steps":-3`},
			{`"replayed_steps":1`, `"replayed_steps":4`},
			{`[[7]]`, `[[-7]]`},
			{`[[7]]`, `[[7,7]]`},
			{`[[7]]`, `[[7],[7]]`},
			{`"threads":2`, `"threads":-2`},
			{`"five_nines_ns":6`, `"five_nines_ns":-6`},
			{`"user":5`, `"user":7`},
			{`"stage":"replay"`, `"stage":"rest"`},
		},
		"pts": {
			{`[75]`, `[175]`},
			{`"max_rounds":25`, `"max_rounds":-1`},
			{`"round":1`, `"round":0`},
			{`"iops":9`, `"iops":-9`},
		},
		"fio": {
			{`"iops":2`, `"iops":-2`},
			{`"iops":2`, `"iops":1e300`},
			{`"percent":60`, `"percent":160`},
			{`"up_to_ns":4`, `"up_to_ns":-4`},
			{`"mbps":1`, `"mbps":-1`},
			{`"p50_ns":3`, `"p50_ns":-3`},
			{`"quantity":"iops"`, `"quantity":"joy"`},
			{`[1,2]`, `[2,1]`},
			{`[3,4]`, `[3]`},
			{`[3,4]`, `[3,-4]`},
			{`"origin":"imported"`, `"origin":"measured"`},
		},
	} {
		good := GoodRecords[benchmark]
		_, err := ParseRecords(good[0], good[1], good[2])
		testkit.Check(t, err)
		for _, e := range edits {
			edit := strings.NewReplacer(e[0], e[1]).Replace
			if _, err := ParseRecords(edit(good[0]), edit(good[1]), edit(good[2])); err == nil {
				t.Errorf("%s: %s is accepted in place of %s", benchmark, e[1], e[0])
			}
		}
	}
}

func TestCountsThatOverflowOnlyTogetherAreRefused(t *testing.T) {
	t.Parallel()
	large := strings.Replace(goodSample, `"bytes":8`, `"bytes":2305843009213693952`, 1)
	_, err := ParseRecords(GoodRecords["fio"][0],
		large+"\n"+strings.Replace(large, `"start_ns":0`, `"start_ns":1000`, 1), "")
	testkit.Refused(t, err, "line 2", "overflow")
}

func TestTheBytesVerifiedAreTheBytesRead(t *testing.T) {
	t.Parallel()
	dir := twoParts(t)
	files := testkit.Must(readFolder(dir))
	// Whatever happens to the folder once it has been read changes neither the verdict nor the records.
	testkit.Write(t, dir, "01-spc1/"+SamplesFile, goodSample)
	testkit.Check(t, os.Remove(dir+"/01-spc1/source/table.csv"))
	p := testkit.Must(files.run(dir, signers)).First()
	if p.Samples[0].Streams[0].Bytes != 512 || string(p.Files["source/table.csv"]) != "a,b" {
		t.Errorf("the run was read again after it was verified: %+v", p.Samples)
	}
	wantAltered(t, dir, "01-spc1")
}

func TestAZipCannotHoldASecondCopyOrLieAboutASize(t *testing.T) {
	t.Parallel()
	dir := twoParts(t)
	open := func(more func(*zip.Writer), says string) {
		t.Helper()
		wantAltered(t, testkit.Write(t, t.TempDir(), "run.zip", zipped(t, dir, "", more)), says)
	}
	for name, says := range map[string]string{
		"./01-spc1/samples.jsonl":         "twice",
		`01-spc1\samples.jsonl`:           "twice",
		"01-spc1//samples.jsonl":          "twice",
		"01-spc1/./samples.jsonl":         "twice",
		"01-spc1/source/../samples.jsonl": "outside",
	} {
		open(func(z *zip.Writer) { testkit.Must(z.Create(name)) }, says)
	}
	open(func(z *zip.Writer) {
		w := testkit.Must(z.CreateRaw(&zip.FileHeader{
			Name:               "01-spc1/long",
			CompressedSize64:   4096,
			UncompressedSize64: 1,
		}))
		testkit.Must(w.Write(bytes.Repeat([]byte("x"), 4096)))
	}, "damaged")
}
