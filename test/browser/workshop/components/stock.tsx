import { Box, Button, H4, Text } from '@adminjs/design-system'
import { ApiClient, useCurrentAdmin, useModal, useNotice } from 'adminjs'
import { useEffect, useState } from 'react'
import { Link, useParams } from 'react-router-dom'

const api = new ApiClient()

export default function Stock() {
  const [tools, setTools] = useState()
  const [admin] = useCurrentAdmin()
  const { pageName } = useParams()
  const { openModal, closeModal } = useModal()
  const notify = useNotice()
  useEffect(
    () => void api.getPage({ pageName }).then(({ data }) => setTools(data.tools)),
    [pageName],
  )
  const count = () => {
    closeModal()
    notify({ message: 'counted', options: { town: process.env.TOWN }, type: 'success' })
  }
  const buttons = [{ label: 'Proceed', variant: 'contained', onClick: count }]
  return (
    <Box variant="container">
      <H4>Tools in stock: {tools}</H4>
      <Text mb="lg">
        Seen by {admin.email}. <Link to="/admin/resources/Shelf">Open the shelves</Link>
      </Text>
      <Button onClick={() => openModal({ modalProps: { title: 'Count them all?', buttons } })}>
        Count
      </Button>
    </Box>
  )
}
