"""Line elements, grading, eigenfunctions and iterations. Nothing here knows any mechanics."""
