package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"time"
)

// pack puts the files under one root folder. They all get the time of the commit, so that archives are repeatable.
func pack(root string, zipped bool, files []file, modified time.Time) (name string, archive []byte, err error) {
	write := writeTarball
	ending := ".tar.gz"
	if zipped {
		write = writeZip
		ending = ".zip"
	}
	var out bytes.Buffer
	err = write(&out, root, files, modified)
	return root + ending, out.Bytes(), err
}

func writeTarball(out io.Writer, root string, files []file, modified time.Time) error {
	compressed := gzip.NewWriter(out)
	writer := tar.NewWriter(compressed)
	for _, f := range files {
		header := tar.Header{Name: root + "/" + f.name, Mode: int64(f.mode), Size: int64(len(f.data)), ModTime: modified}
		if err := writer.WriteHeader(&header); err != nil {
			return err
		}
		if _, err := writer.Write(f.data); err != nil {
			return err
		}
	}
	return errors.Join(writer.Close(), compressed.Close())
}

func writeZip(out io.Writer, root string, files []file, modified time.Time) error {
	writer := zip.NewWriter(out)
	for _, f := range files {
		header := zip.FileHeader{Name: root + "/" + f.name, Method: zip.Deflate, Modified: modified}
		header.SetMode(f.mode)
		entry, err := writer.CreateHeader(&header)
		if err != nil {
			return err
		}
		if _, err := entry.Write(f.data); err != nil {
			return err
		}
	}
	return writer.Close()
}
