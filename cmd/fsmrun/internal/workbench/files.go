package workbench

import (
	"cmp"
	"errors"
	"io"
	"net/http"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/stepping"
)

// upload keeps the trace that is the request's body. The name in the address is only for messages.
func (s *Server) upload(request *http.Request) (runView, error) {
	tooLarge := refuse(http.StatusRequestEntityTooLarge, `a trace that is sent may have %d MiB; open a larger one with "fsmrun serve TRACE"`, s.roomPerRun>>20)
	if request.ContentLength > s.roomPerRun {
		return runView{}, tooLarge
	}
	history, err := stepping.Load(cmp.Or(request.URL.Query().Get("name"), "trace"), request.Body, s.roomPerRun)
	if errors.Is(err, stepping.ErrFull) {
		return runView{}, tooLarge
	} else if err != nil {
		return runView{}, badField("", "%v", err)
	}
	r, err := s.keep(history)
	if err != nil {
		return runView{}, err
	}
	return describeRun(request, r)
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
