package workbench

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"net/http"
	"os"
	"strings"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/filekind"
	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/stepping"
)

// upload keeps the trace or the journal that is the request's body. The name in the address is only for messages.
func (s *Server) upload(request *http.Request) (runView, error) {
	tooLarge := refuse(http.StatusRequestEntityTooLarge, `a trace or a journal that is sent may have %d MiB; open a larger one with "fsmrun serve FILE"`, s.roomPerRun>>20)
	if request.ContentLength > s.roomPerRun {
		return runView{}, tooLarge
	}
	name := cmp.Or(request.URL.Query().Get("name"), "trace")
	r, err := s.load(name, bufio.NewReaderSize(request.Body, filekind.EnoughToTell))
	if errors.Is(err, stepping.ErrFull) {
		return runView{}, tooLarge
	} else if err != nil {
		return runView{}, badField("", "%v", err)
	}
	close(r.done)
	if err := s.runs.add(r); err != nil {
		r.discard()
		return runView{}, err
	}
	return describeRun(request, r)
}

func (s *Server) load(name string, body *bufio.Reader) (*run, error) {
	head, _ := body.Peek(filekind.EnoughToTell) // a shorter body is fine, and an error comes again when it is read
	if filekind.Of(head) == filekind.Journal {
		return s.loadJournal(name, body)
	}
	history, err := stepping.Load(name, body, s.roomPerRun)
	if err != nil {
		return nil, err
	}
	return newRun(history.Log(), history), nil
}

// loadJournal goes by way of a temporary file, since that is what the journal's reader takes.
func (s *Server) loadJournal(name string, body io.Reader) (*run, error) {
	file, err := os.CreateTemp("", "fsmrun-journal-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.Remove(file.Name()) }() // at worst it stays in the temporary folder
	size, err := io.Copy(file, io.LimitReader(body, s.roomPerRun+1))
	if size > s.roomPerRun {
		err = stepping.ErrFull
	}
	if err := errors.Join(err, file.Close()); err != nil {
		return nil, err
	}
	j, err := readJournal(file.Name(), name, s.roomPerRun)
	if err != nil && !errors.Is(err, stepping.ErrFull) {
		err = errors.New(strings.ReplaceAll(err.Error(), file.Name(), name))
	}
	if err != nil {
		return nil, err
	}
	return j.run(), nil
}

func (s *Server) downloadTrace(w http.ResponseWriter, request *http.Request) error {
	r, err := s.runs.find(request)
	if err != nil {
		return err
	}
	send(w, "run.jsonl", "application/jsonl")
	_, _ = io.Copy(w, r.history.Trace()) // a client that has gone cannot be told
	return nil
}

func (s *Server) downloadReport(w http.ResponseWriter, request *http.Request) error {
	r, err := s.runs.find(request)
	if err != nil {
		return err
	}
	page, _, err := r.report(request.Context(), largestReport)
	if err != nil {
		return err
	}
	send(w, "run.html", htmlType)
	_, _ = w.Write(page)
	return nil
}

func send(w http.ResponseWriter, fileName, mediaType string) {
	w.Header().Set("Content-Type", mediaType)
	w.Header().Set("Content-Disposition", "attachment; filename="+fileName)
}
