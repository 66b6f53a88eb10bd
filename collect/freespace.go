package collect

import (
	"fmt"
	"strings"
	"time"

	"github.com/assay-storage/assay/collect/internal/command"
	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/results"
)

const freeSpaceLimit = 5 * time.Minute

// freeSpace asks the tester's command for the physical free space. A bad
// answer at the first moment stops the run, while that is still cheap. Later
// ones do not, since the disclosure can give the figure.
func (s *session) freeSpace(moment results.Moment) error {
	line := s.job.header.Plan.FreeSpaceCommand
	if line == "" {
		return nil
	}
	start := s.runner.Now()
	record, stdout := command.Shell(s.ctx, line, freeSpaceLimit, "ASSAY_MOMENT="+string(moment))
	record.Start = start
	if err := s.ctx.Err(); err != nil {
		return err
	}
	answer := results.FreeSpace{Moment: moment, Command: record}
	var size input.Size
	if record.Error == "" {
		if err := size.UnmarshalText([]byte(stdout[strings.LastIndex(stdout, "\n")+1:])); err != nil {
			answer.Command.Error = err.Error()
		} else {
			answer.Bytes = new(int64(size))
		}
	}
	if err := s.event(results.Event{FreeSpace: &answer}); err != nil || answer.Bytes != nil {
		return err
	}
	if moment == results.AfterVolumeCreation {
		return fmt.Errorf("the free-space command gave no answer (%s); make it exit 0 and print a size as its last line", answer.Command.Error)
	}
	s.notice("The free-space command gave no answer (%s). Give storage.free_space.%s in the disclosure.", answer.Command.Error, moment)
	return nil
}
