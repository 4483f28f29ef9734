"""What people read: the sentences, the pictures, the page and the PDF."""
