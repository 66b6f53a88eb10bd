package collect

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"testing"
	"time"

	"github.com/assay-storage/assay/collect/internal/engine"
	"github.com/assay-storage/assay/collect/internal/fleet"
	"github.com/assay-storage/assay/collect/internal/host"
	"github.com/assay-storage/assay/collect/internal/load"
	"github.com/assay-storage/assay/internal/testkit"
	"github.com/assay-storage/assay/results"
)

// This file has real workers and their real protocol on modelled hosts, for tests
// that run in a bubble of package synctest. Its clock stands still while anything works.

// modelledHost has a clock, a link to the collector and a view of the storage.
type modelledHost struct {
	cores int
	// ppm is how much its clock gains.
	ppm    float64
	pauses []pause
	// diesAt, if set, is when its worker is killed.
	diesAt time.Duration

	// issued is what its engine counted, and furthest how far its intervals ended from the true schedule.
	issued   int64
	furthest time.Duration
}

// pause is a stretch in which nothing crosses a link. Its times count from the collector's start.
type pause struct{ from, length time.Duration }

// site is some hosts around one modelled array.
type site struct {
	hosts   []*modelledHost
	model   *engine.Model
	began   time.Time
	workers sync.WaitGroup
}

func newSite(hosts ...*modelledHost) *site { return &site{hosts: hosts, model: flashModel(8)} }

// options gives a plan the site's hosts. Their volumes are small files, which only the guard touches.
func (s *site) options(o Options, timeout time.Duration) (Options, Hosts) {
	s.began = time.Now()
	o.dial = new(fleet.Dialer(s.dial))
	o.Seed = new(int64(1))
	names := Hosts{HostTimeout: timeout}
	for rank := range s.hosts {
		names.Host = append(names.Host, fmt.Sprint("h", rank))
	}
	return o, names
}

func (s *site) dial(ctx context.Context, rank, size int) (fleet.Link, error) {
	h := s.hosts[rank]
	ctx, kill := context.WithCancel(ctx)
	if h.diesAt > 0 {
		time.AfterFunc(h.diesAt, kill)
	}
	orders, ordersIn := s.line(ctx, h)
	replies, repliesIn := s.line(ctx, h)
	inventory := host.Modelled()
	inventory.Name = fmt.Sprint("h", rank)
	inventory.LogicalCPUs = h.cores
	worker := &fleet.Worker{Rank: rank, Size: size, In: orders, Out: repliesIn, Open: openOnWorker}
	worker.Machine = &fleet.Machine{
		Host:  inventory,
		Cores: h.cores,
		Clock: func() time.Duration {
			return time.Duration(rank)*time.Hour + time.Duration(float64(time.Since(s.began))*(1+h.ppm/1e6))
		},
		Start: func(cfg engine.Config, setup load.Setup, jobs []load.Job) (load.Runner, error) {
			cfg.Model = s.model
			local, err := load.OpenLocal(cfg, setup, jobs)
			return &inStep{Local: local, clock: cfg.Clock, site: s, host: h}, err
		},
	}
	lastWords := make(chan error, 1)
	s.workers.Go(func() {
		lastWords <- worker.Serve()
		repliesIn.Close()
	})
	ended := func() error {
		kill()
		select {
		case words := <-lastWords: // as a real link passes on the standard error
			return errors.Join(errors.New("it ended"), words)
		default:
			return errors.New("it ended")
		}
	}
	return fleet.Link{Orders: ordersIn, Replies: replies, Noise: io.Discard, Ended: ended}, nil
}

// line carries one way of a link, until ctx ends.
func (s *site) line(ctx context.Context, h *modelledHost) (io.Reader, io.WriteCloser) {
	out, in := io.Pipe()
	context.AfterFunc(ctx, func() { in.Close() })
	return out, &pausing{WriteCloser: in, ctx: ctx, site: s, host: h}
}

type pausing struct {
	io.WriteCloser
	ctx  context.Context
	site *site
	host *modelledHost
}

func (p *pausing) Write(data []byte) (int, error) {
	for _, each := range p.host.pauses {
		if now := time.Since(p.site.began); now >= each.from {
			sleep(p.ctx, each.from+each.length-now)
		}
	}
	return p.WriteCloser.Write(data)
}

func sleep(ctx context.Context, d time.Duration) {
	if d <= 0 {
		return
	}
	select {
	case <-time.After(d):
	case <-ctx.Done():
	}
}

// inStep runs a job on the model, which takes no time, and gives out each interval when the host's clock reaches its end.
type inStep struct {
	*load.Local
	clock func() time.Duration
	site  *site
	host  *modelledHost
}

func (r *inStep) Info() results.Engine {
	info := r.Local.Info()
	info.Unbuffered = true
	return info
}

func (r *inStep) Run(ctx context.Context, job load.Job, sink engine.Sink) (load.Tally, error) {
	paced := &pacedSink{Sink: sink, inStep: r, ctx: ctx, timed: job.Length() > 0}
	tally, err := r.Local.Run(ctx, job, paced)
	return tally, errors.Join(err, paced.stopped)
}

type pacedSink struct {
	engine.Sink
	*inStep
	ctx     context.Context
	timed   bool
	stopped error
}

func (p *pacedSink) Interval(iv engine.Interval) error {
	end := iv.Start + iv.Length
	for p.clock() < end && p.ctx.Err() == nil {
		sleep(p.ctx, min(end-p.clock(), 10*time.Second))
	}
	if p.stopped = context.Cause(p.ctx); p.stopped != nil { // the rest has not happened yet
		return p.stopped
	}
	if p.timed {
		p.host.furthest = max(p.host.furthest, (time.Since(p.site.began) - end).Abs())
	}
	for _, c := range iv.Streams {
		p.host.issued += c.Requests
	}
	return p.Sink.Interval(iv)
}

func (p *pacedSink) Histogram(step, part int, h results.Histogram) error {
	if p.stopped != nil {
		return nil
	}
	return p.Sink.Histogram(step, part, h)
}

func (*pacedSink) Tick(engine.Live) {}

// carryOut runs a job that was prepared without an error, and waits for the site's workers to end.
func (s *site) carryOut(ctx context.Context, job *Job, err error) error {
	defer s.workers.Wait()
	if err != nil {
		return err
	}
	defer job.Close()
	key, _ := testkit.Key(1)
	return job.Run(ctx, key, nil)
}

func (s *site) issued() (total int64) {
	for _, h := range s.hosts {
		total += h.issued
	}
	return total
}

func openRun(t *testing.T, dir string) *results.Run {
	t.Helper()
	_, signers := testkit.Key(1)
	run, err := results.Open(dir, signers)
	testkit.Check(t, err)
	return run
}
